// The report's data, indexed, and the addresses of its pages.

const { coverage, details } = JSON.parse(document.getElementById("data").textContent);

// Best first, since a line with several owners has the best label among them.
const LABELS = {
  strong: { mark: "●", meaning: "a tested route or flow needs it" },
  weak: { mark: "◐", meaning: "it contributes, but there is an alternative" },
  uncovered: { mark: "○", meaning: "no test exercises it" },
  dead: { mark: "✕", meaning: "nothing in use names it" },
};
const labels = Object.keys(LABELS);
const covered = (counts) => counts.strong + counts.weak;

function countsOf(files) {
  const counts = { considered: 0 };
  for (const label of labels) counts.considered += counts[label] = files.reduce((sum, file) => sum + file[label].length, 0);
  return counts;
}

const files = new Map(coverage.files.map((file) => [file.path, Object.assign(file, { counts: countsOf([file]), elements: [] })]));
for (const element of coverage.elements) files.get(element.file).elements.push(element);
coverage.tests.forEach((test, index) => Object.assign(test, { index, questions: [] }));
for (const question of coverage.questions) for (const index of question.tests) coverage.tests[index].questions.push(question);

// ownersIn maps each considered line of a file to its elements, best label first.
function ownersIn(file) {
  if (!file.owners) {
    file.owners = new Map();
    for (const element of file.elements.toSorted((a, b) => labels.indexOf(a.label) - labels.indexOf(b.label))) {
      for (const line of element.lines) file.owners.get(line)?.push(element) ?? file.owners.set(line, [element]);
    }
  }
  return file.owners;
}

// anchor is an element's first line of its own, past any header that it shares.
const anchor = (element) => element.lines.find((line) => ownersIn(files.get(element.file)).get(line).length === 1) ?? element.lines[0];

function chainOf(element) {
  const chain = [];
  for (let i = details?.chains[`${element.file}\n${element.type}\n${element.name}`] ?? -1; i >= 0; i = details.steps[i].next) chain.push(details.steps[i]);
  return chain;
}

function address(page, params = {}) {
  const query = new URLSearchParams(Object.entries(params).filter(([, value]) => value != null)).toString();
  return `#${page}${query && "?"}${query}`;
}
const lineLink = (path, line, test) => h("a", { href: address("file", { path, line, test }) }, `${path}:${line}`);
const testLink = (test) => h("a", { href: address("test", { test: test.index }) }, test.name);
