// The view of one file.

const CHUNK = 200;

function filePage({ path, line, test }) {
  const file = files.get(path);
  if (!file) return [h("h1", {}, "No such file"), note(path)];
  const picked = coverage.tests[test], owners = ownersIn(file);
  const text = details?.sources[path] ?? Array(Math.max(0, ...file.elements.map((element) => element.lines.at(-1)))).fill("");
  const labelOf = (n) => owners.get(n)?.find((element) => !picked || element.tests.includes(picked.index))?.label;
  const checkOf = markOfChecks(file, picked, labelOf);
  const rows = text.map((content, i) => {
    const label = labelOf(i + 1), check = checkOf(i + 1);
    return h("div", { class: ["line", label, check].filter(Boolean).join(" "), "data-line": i + 1 },
      h("a", { href: address("file", { path, line: i + 1, test }), tabindex: -1 }, `${i + 1}`), h("b", { title: label }, LABELS[label]?.mark),
      knowsAssertions && h("em", { title: check }, CHECK_MARKS[check]), h("span", {}, content));
  });
  // The browser lays out only the chunks in view.
  const chunks = [];
  for (let i = 0; i < rows.length; i += CHUNK) {
    const part = rows.slice(i, i + CHUNK);
    chunks.push(h("div", { class: "chunk", style: { containIntrinsicHeight: `auto ${20 * part.length}px` } }, part));
  }

  const panel = h("aside", { "aria-live": "polite" }, note("Click a line to see why it has its label."), keyHelp());
  let selected = 0;
  function select(n, scroll) {
    if (!rows[n - 1]) return;
    rows[selected - 1]?.classList.remove("selected");
    rows[(selected = n) - 1].classList.add("selected");
    if (scroll) rows[n - 1].scrollIntoView({ block: "center" });
    history.replaceState(null, "", address("file", { path, line: n, test }));
    panel.replaceChildren(h("div", {}, explanation(path, n, owners.get(n), picked)));
  }
  function onclick(event) {
    event.preventDefault();
    if (getSelection().isCollapsed) select(Number(event.target.closest(".line")?.dataset.line), false);
  }

  // With a test picked nothing shows as uncovered, so the keys go between that test's blocks.
  const wanted = (n) => (picked ? !!labelOf(n) : labelOf(n) === "uncovered");
  const blocks = [...owners.keys()].sort((a, b) => a - b).filter((n, i, all) => wanted(n) && !wanted(all[i - 1]));
  const paths = [...files.keys()];
  const turn = (step) => (location.hash = address("file", { path: paths.at((paths.indexOf(path) + step) % paths.length), test }));
  keys.j = () => select(blocks.find((n) => n > selected) ?? blocks[0], true);
  keys.k = () => select(blocks.findLast((n) => n < selected) ?? blocks.at(-1), true);
  keys["]"] = () => turn(1);
  keys["["] = () => turn(-1);
  keys["?"] = () => panel.replaceChildren(keyHelp());
  afterDrawing = () => select(Number(line), true);

  const here = new Set(file.elements.flatMap((element) => element.tests));
  for (const check of checksByFile.get(path) ?? []) here.add(check.test);
  const picker = h("select", { "aria-label": "Test", onchange: () => (location.hash = address("file", { path, line: selected || null, test: picker.value || null })) },
    h("option", { value: "" }, `All ${plural(here.size, "test")} that reach this file`),
    coverage.tests.filter((t) => here.has(t.index) || t === picked).map((t) => h("option", { value: t.index, selected: t === picked ? "" : null }, t.name)));
  return [
    h("h1", {}, `${path}: ${percent(covered(file.counts), file.counts.considered)} `, h("small", { class: "faint" }, `${file.node}, ${file.format}`)),
    legend(file.counts), checkLegend(),
    h("div", { class: "toolbar" }, h("b", {}, file.node), picker,
      h("span", {}, h("button", { onclick: keys.k }, "Previous"), " ", h("button", { onclick: keys.j }, "Next"), ` of ${plural(blocks.length, picked ? "covered block" : "uncovered block")}`)),
    !details && note("This report was made without the configurations' text."),
    h("div", { class: "split" }, h("div", { class: "source", onclick }, chunks), panel),
  ];
}

const keyHelp = () =>
  h("div", {}, h("h3", {}, "Keys"), [["j k", "next and previous uncovered block"], ["] [", "next and previous file"], ["/", "filter a table"], ["?", "this help"]].map(
    ([names, action]) => h("div", {}, names.split(" ").map((name) => [h("kbd", {}, name), " "]), action)));

function explanation(path, line, owners, picked) {
  if (!owners) return [h("h2", {}, `Line ${line} is not considered`), note("It is a comment, syntax or excluded, or Batfish computes no route or flow from it."), checkNote(path, line, [])];
  const element = owners.find((owner) => owner.tests.includes(picked?.index)) ?? owners[0];
  const tests = [...new Set(owners.flatMap((owner) => owner.tests))].map((index) => coverage.tests[index]);
  const mention = (m) => [m.text, m.file && [" ", lineLink(m.file, m.line)]];
  const chain = chainOf(element), shown = 50;
  const step = (s, i) => h("li", {}, mention(s), s.next < 0 && h("b", {}, " is tested"), s.optional && h("i", {}, " (one of several)"),
    h("ul", {}, s.with?.filter((m) => m.text !== chain[i - 1]?.text).map((m) => h("li", {}, "with ", mention(m)))));
  return [
    h("h2", {}, `Line ${line} is ${owners[0].label}`),
    h("div", {}, `${element.type} ${element.name}: ${LABELS[element.label].meaning}.`, owners.length > 1 && ` The line belongs to ${owners.length} elements.`),
    checkNote(path, line, tests),
    !knowsAssertions && element.broad_only && h("p", { class: "warning" }, "Only broad questions cover it. The tests may not have looked at those rows."),
    chain.length > 0 && [h("h3", {}, "Shortest chain to a tested fact"), h("ol", {}, chain.map(step))],
    element.label === "strong" && chain.some((s) => s.optional) && note("This chain has alternatives, but some tested fact has none that avoids the line."),
    tests.length > 0 && [h("h3", {}, `Covered by ${plural(tests.length, "test")}`), h("ul", {}, tests.slice(0, shown).map((t) => h("li", {}, testLink(t))))],
    tests.length > shown && note(`and ${number(tests.length - shown)} more`),
  ];
}
