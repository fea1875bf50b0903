// Builders for elements. Strings become text nodes, so nothing from a snapshot is ever markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value != null) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child != null && child !== false) element.append(child);
  return element;
}
const h = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const note = (...text) => h("p", { class: "faint" }, text);

const number = (n) => n.toLocaleString("en-US");
const plural = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
const natural = new Intl.Collator("en", { numeric: true }).compare;

// percent never rounds to 0 or 100 unless that is exact.
function percent(part, whole) {
  if (!whole) return "n/a";
  const value = (100 * part) / whole;
  return (part > 0 && part < whole ? Math.min(Math.max(value, 0.1), 99.9) : value).toFixed(1) + "%";
}

// table makes a sortable, filterable table. A column has a title, a value, and optionally a way to show it.
function table(name, rows, columns, { sort = 0, descending = false, page = 200 } = {}) {
  let limit = page;
  const body = h("tbody", {});
  const filter = h("input", { type: "search", placeholder: `Filter ${name}`, "aria-label": `Filter ${name}`, oninput: draw });
  const more = h("button", { class: "more", onclick: () => ((limit += 1000), draw()) });
  const align = (column) => (column.numeric ? "number" : null);
  const heads = columns.map((column, i) => {
    const onclick = () => ((descending = sort === i ? !descending : !!column.numeric), (sort = i), draw());
    return h("th", { class: align(column) }, column.title && h("button", { onclick }, column.title));
  });
  function draw() {
    const words = filter.value.toLowerCase().split(/\s+/);
    const text = (row) => columns.map((column) => (column.numeric ? "" : column.value(row))).join(" ").toLowerCase();
    const shown = filter.value ? rows.filter((row) => words.every((word) => text(row).includes(word))) : [...rows];
    const { value, numeric } = columns[sort];
    shown.sort((a, b) => (descending ? -1 : 1) * (numeric ? value(a) - value(b) : natural(value(a), value(b))));
    heads.forEach((head, i) => head.setAttribute("aria-sort", i !== sort ? "none" : descending ? "descending" : "ascending"));
    const cell = (row, column) => (column.show ? column.show(row) : column.numeric ? number(column.value(row)) : column.value(row));
    body.replaceChildren(...shown.slice(0, limit).map((row) => h("tr", {}, columns.map((column) => h("td", { class: align(column) }, cell(row, column))))));
    more.hidden = shown.length <= limit;
    more.textContent = `Show ${number(Math.min(shown.length - limit, 1000))} more`;
  }
  draw();
  return h("div", { "data-table": name }, rows.length > 3 && filter, h("table", {}, h("thead", {}, h("tr", {}, heads)), body), more);
}
