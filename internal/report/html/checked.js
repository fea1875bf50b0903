// Checked lines: those without which some passing test would fail.

const knowsAssertions = coverage.checks !== undefined;
const checksByFile = Map.groupBy(coverage.checks ?? [], (check) => check.file);
const checkable = (file) => file.counts.considered + (file.settings?.length ?? 0);
const checkedColumn = (part, whole) => share("Checked", part, whole);

// markOfChecks gives each line of a file "checked", "unchecked" if tests only reach it, or nothing.
function markOfChecks(file, picked, labelOf) {
  const own = (checksByFile.get(file.path) ?? []).filter((check) => !picked || check.test === picked.index);
  const checked = new Set(own.flatMap((check) => check.lines));
  return (line) => (checked.has(line) ? "checked" : knowsAssertions && ["strong", "weak"].includes(labelOf(line)) ? "unchecked" : "");
}

const CHECK_MARKS = { checked: "✓", unchecked: "!" };

const checkLegend = () =>
  knowsAssertions && h("div", { class: "legend" },
    h("span", {}, h("b", {}, "✓ checked"), h("span", { class: "faint" }, " a test would fail without it")),
    h("span", {}, h("b", { class: "flag" }, "! reached, not checked"), h("span", { class: "faint" }, " no test would")));

// checkNote says which assertions check a line, or else what the tests that reach it would have to assert.
function checkNote(path, line, reachedBy) {
  if (!knowsAssertions) return false;
  const checks = (checksByFile.get(path) ?? []).filter((check) => check.lines.includes(line)), shown = 50;
  if (checks.length > 0) {
    const item = (check) => h("li", {}, testLink(coverage.tests[check.test]), `: ${check.what}`, check.at && ` (${check.at})`);
    return [h("h3", {}, `Checked by ${plural(checks.length, "assertion")}`), h("ul", {}, checks.slice(0, shown).map(item))];
  }
  const hint = details?.hints?.[path]?.[line];
  const advice = hint ? `To check it, assert ${hint}.` : "bfcov knows of no assertion that would check it.";
  if (reachedBy.length === 0) return hint && note(advice);
  return h("p", { class: "warning" }, h("b", {}, "Reached, and not checked. "), "The tests below would pass without this line. ", advice);
}

const checksNothing = (test) => test.checked === 0 && test.assertions !== "sampled" && [undefined, "passed"].includes(test.outcome);

function assertionRemark(test) {
  if (test.reason) return `${test.assertions}: ${test.reason}`;
  return test.assertions === "sampled" ? "sampled" : checksNothing(test) && "checks nothing";
}

function checkTable(test) {
  const checks = coverage.checks.filter((check) => check.test === test.index);
  if (checks.length === 0) return note(test.reason ? `Nothing: ${test.reason}.` : "Nothing: it would pass without any one line.");
  return table("checks", checks, [
    { title: "Assertion", value: (check) => check.what }, { title: "At", value: (check) => check.at ?? "" },
    { title: "Place", value: (check) => check.file, show: (check) => lineLink(check.file, check.lines[0], test.index) },
    count("Lines", (check) => check.lines.length),
  ]);
}
