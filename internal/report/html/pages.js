// The pages, and the way between them.

const total = coverage.summary;
const count = (title, value) => ({ title, value, numeric: true });
const share = (title, part, whole) => ({ ...count(title, (row) => part(row) / (whole(row) || 1)), show: (row) => percent(part(row), whole(row)) });
const picture = (show) => ({ title: "", value: () => "", show });

const countColumns = (of) => [
  share("Coverage", (row) => covered(of(row)), (row) => of(row).considered),
  picture((row) => labelBar(of(row))),
  ...labels.map((label) => count(label[0].toUpperCase() + label.slice(1), (row) => of(row)[label])),
];
const fileColumn = (test) => ({ title: "File", value: (file) => file.path, show: (file) => h("a", { href: address("file", { path: file.path, test }) }, file.path) });
const fileTable = (page) => table("files", coverage.files, [fileColumn(), ...countColumns((file) => file.counts), ...(knowsAssertions ? [checkedColumn((file) => file.checked.length, checkable)] : [])], { sort: 5, descending: true, page });

// gapTable has a column of rules only if a rule raised some gap.
function gapTable() {
  const columns = ["Subject", "Kind", "Reason"].map((title) => ({ title, value: (gap) => gap[title.toLowerCase()] }));
  const rules = details?.gap_rules;
  const ruleOf = (gap) => {
    const rule = rules[`${gap.subject}\n${gap.reason}`];
    return rule ? `${rule.name}: ${rule.doc}` : "";
  };
  if (rules) columns.push({ title: "Rule", value: ruleOf });
  return table("gaps", coverage.gaps, columns);
}

function elementColumns(of = (row) => row, test = null) {
  return [
    { title: "Element", value: (row) => of(row).name },
    { title: "Type", value: (row) => of(row).type },
    { title: "Place", value: (row) => `${of(row).file}:${of(row).lines[0]}`, show: (row) => lineLink(of(row).file, anchor(of(row)), test) },
    { title: "Label", value: (row) => of(row).label, show: (row) => `${LABELS[of(row).label].mark} ${of(row).label}` },
    count("Lines", (row) => of(row).lines.length),
  ];
}
const elementTable = (elements, test) => table("elements", elements, elementColumns(undefined, test), { sort: 2 });

function testTable(page) {
  const remark = (test) => [
    test.outcome !== "passed" && test.outcome, test.covered === 0 ? !test.assertions && "covers nothing" : test.unique === 0 && "redundant",
    test.questions.some((q) => q.broad) && "broad", assertionRemark(test),
  ].filter(Boolean).join(", ");
  return table("tests", coverage.tests, [
    { title: "Test", value: (test) => test.name, show: testLink },
    share("Coverage", (test) => test.covered, () => total.considered), picture((test) => shareBar(test.covered, total.considered)),
    count("Lines", (test) => test.covered), count("Only by it", (test) => test.unique),
    ...(knowsAssertions ? [count("Checked", (test) => test.checked ?? 0)] : []), { title: "Note", value: remark },
  ], { sort: 4, descending: true, page });
}

const questionTable = (questions) =>
  table("questions", questions, [
    { title: "Question", value: (q) => q.name },
    { title: "Covers", value: (q) => (q.no_filter && "nothing: no filter was put to the test") || ({ rows: "its rows", space: "what decides its space" })[q.covers] || q.covers },
    { title: "Broad", value: (q) => (q.broad ? "broad" : "") }, count("Facts", (q) => q.facts),
  ]);

function cards() {
  const card = (title, part, whole, text) => h("div", { class: "card" }, title, h("b", {}, whole ? percent(part, whole) : "not counted"), shareBar(part, whole), h("span", { class: "faint" }, text));
  const { tested, total: entries } = coverage.data_plane, broad = coverage.questions.filter((q) => q.broad).length;
  const uncounted = tested === null ? "not known in a merged report" : tested ? `${number(tested)} main RIB entries tested; --data-plane gives the share` : "no main RIB entry is tested";
  return h("div", { class: "cards" },
    knowsAssertions && card("Checked lines", total.checked, total.checkable, `${number(total.checked)} of ${number(total.checkable)} considered lines and settings`),
    card("Configuration coverage", covered(total), total.considered, `${number(covered(total))} of ${plural(total.considered, "line")}`),
    card("Strong coverage", total.strong, total.considered, `${plural(total.strong, "line")} that tests cannot do without`),
    broad > 0 && card("Without broad questions", coverage.covered_without_broad, total.considered, `${plural(broad, "question")} fetched in bulk`),
    card("Data-plane coverage", tested ?? 0, entries ?? Number(tested === 0), entries === null ? uncounted : `${number(tested)} of ${number(entries)} main RIB entries`));
}

function overview() {
  const types = table("types", coverage.types, [
    { title: "Type", value: (t) => t.type, show: (t) => h("a", { href: address("elements", { type: t.type }) }, t.type) }, ...countColumns((t) => t),
  ]);
  const skipped = Object.entries(coverage.not_considered).map(([reason, n]) => `${number(n)} ${reason}`).join(", ");
  return [
    coverage.incomplete && h("p", { class: "warning" }, h("b", {}, "Incomplete: "), "some questions could not be traced."),
    ...(coverage.warnings ?? []).map((warning) => h("p", { class: "warning" }, h("b", {}, "Warning: "), warning)),
    coverage.gaps.length > 0 && h("p", { class: "warning" }, h("a", { href: "#gaps" }, plural(coverage.gaps.length, "gap")), ", so coverage may be higher than shown."),
    cards(), labelBar(total), legend(total), skipped && note(`Lines not considered: ${skipped}.`),
    coverage.suspects.length > 0 && [h("h2", {}, "Suspects"), suspectTable(5)],
    h("div", { class: "columns" }, h("section", {}, h("h2", {}, "By device"), fileTable(Math.max(12, coverage.types.length))), h("section", {}, h("h2", {}, "By element type"), types)),
    h("h2", {}, "Topology"), note("Each device is filled as far as it is covered. A link is a shared subnet."), topology(),
    h("h2", {}, "By test"), testTable(10),
  ];
}

const suspectTable = (page) => [
  note("Elements that failing tests cover, or narrowly miss, and passing tests do not. A score of 1 means all of the former and none of the latter."),
  table("suspects", coverage.suspects, [
    ...elementColumns((s) => coverage.elements[s.element]).slice(0, 3), count("Failed", (s) => s.failed), count("Passed", (s) => s.passed), count("Score", (s) => s.score),
  ], { sort: 5, descending: true, page }),
];

function testPage({ test }) {
  const picked = coverage.tests[test];
  if (!picked) return h("h1", {}, "No such test");
  const own = coverage.elements.filter((element) => element.tests.includes(picked.index)), alone = own.filter((element) => element.tests.length === 1);
  const reached = [...Map.groupBy(own, (element) => element.file)].map(([path, elements]) => ({ path, lines: new Set(elements.flatMap((element) => element.lines)).size }));
  return [
    h("h1", {}, picked.name), note(picked.outcome && `Outcome: ${picked.outcome}. `, `It covers ${plural(picked.covered, "line")}, and is the only test of ${number(picked.unique)}.`),
    picked.assertions && [h("h2", {}, "What it checks"), checkTable(picked)],
    h("h2", {}, "What only this test covers"), alone.length ? elementTable(alone, test) : note("Nothing: other tests cover all that it does."),
    h("h2", {}, "Files that it reaches"), table("files", reached, [fileColumn(test), count("Lines", (file) => file.lines)]),
    h("h2", {}, "Its questions"), questionTable(picked.questions),
  ];
}

const labelled = (label) => coverage.elements.filter((element) => element.label === label);

// A page with a title is in the menu.
const pages = {
  overview: { title: "Overview", draw: overview },
  files: { title: "Files", draw: () => [h("h1", {}, "Files"), legend(total), fileTable(1000)] },
  uncovered: { title: "Uncovered", draw: () => [h("h1", {}, "Uncovered elements"), note("bfcov suggest writes tests for these."), elementTable(labelled("uncovered"))] },
  dead: {
    title: "Dead code",
    draw: () => [h("h1", {}, `Dead code: ${plural(total.dead, "line")}`), note("Nothing in use names these, directly or through others."), elementTable(labelled("dead"))],
  },
  tests: {
    title: "Tests",
    draw: () => [h("h1", {}, "What each test contributes"), note("A redundant test adds no line to the others. Two may be redundant only through each other, and each may still assert something of its own."), testTable(500)],
  },
  questions: { title: "Questions", draw: () => [h("h1", {}, "Questions"), questionTable(coverage.questions)] },
  suspects: { title: coverage.suspects.length > 0 && "Suspects", draw: () => [h("h1", {}, "Suspects"), suspectTable(100)] },
  gaps: {
    title: coverage.gaps.length > 0 && `Gaps (${coverage.gaps.length})`,
    draw: () => [h("h1", {}, "What could not be traced"), gapTable()],
  },
  elements: { draw: ({ type }) => [h("h1", {}, type), elementTable(coverage.elements.filter((element) => element.type === type))] },
  file: { draw: filePage },
  test: { draw: testPage },
};

// A page sets these while it is drawn.
let keys, afterDrawing;

function toggleTheme() {
  const root = document.documentElement, dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = dark ? "light" : "dark";
}

function show() {
  const [wanted, query] = location.hash.slice(1).split("?"), name = Object.hasOwn(pages, wanted) ? wanted : "overview";
  keys = { "/": () => document.querySelector("input[type=search]")?.focus() };
  afterDrawing = null;
  const menu = Object.entries(pages).map(([key, { title }]) => title && h("a", { href: address(key), "aria-current": key === name ? "page" : null }, title));
  document.body.replaceChildren(
    h("nav", {}, h("b", {}, `bfcov ${percent(covered(total), total.considered)}`), menu, h("button", { onclick: toggleTheme }, "Light / dark")),
    h("main", {}, pages[name].draw(Object.fromEntries(new URLSearchParams(query)))));
  scrollTo(0, 0);
  afterDrawing?.();
}

addEventListener("hashchange", show);
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.target.matches("input, select") || !Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  keys[event.key]();
});
show();
