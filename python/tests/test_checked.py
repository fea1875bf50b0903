"""pytest --bfcov-checked, on a suite whose needed lines were found by deleting each in turn."""

import json
import re
import shutil
from pathlib import Path

import pytest

METRO = Path(__file__).parent / "suites" / "metro"


@pytest.fixture
def metro(pytester, batfish):
    shutil.copytree(METRO, pytester.path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__"))
    return pytester


def run(suite, *args):
    return suite.runpytest_subprocess("-p", "no:cacheprovider", *args)


def read(suite):
    return json.loads((suite.path / "bfcov-report" / "coverage.json").read_text())


def lines_by_test(document):
    lines = {test["name"]: set() for test in document["tests"]}
    for check in document["checks"]:
        lines[document["tests"][check["test"]]["name"]] |= {f"{check['file']}:{line}" for line in check["lines"]}
    return lines


def texts_by_test(suite):
    def text(place):
        path, line = place.split(":")
        return (suite.path / "snapshot" / path).read_text().splitlines()[int(line) - 1].strip()

    return {name.rpartition("::")[2]: {*map(text, lines)} for name, lines in lines_by_test(read(suite)).items()}


def outcomes_by_test(suite):
    return {test["name"].rpartition("::")[2]: test for test in read(suite)["tests"]}


def is_scored(place):
    """Deleting a line that opens a block deletes the block, so the truth has none of those."""
    path, line = place.split(":")
    text, following = [*(METRO / "snapshot" / path).read_text().splitlines(), ""][int(line) - 1 : int(line) + 1]
    opens = len(following) - len(following.lstrip()) > len(text) - len(text.lstrip())
    return not opens and not re.match(r"hostname |set system host-name ", text)


def test_checked_lines_are_those_that_each_test_would_miss(metro):
    result = run(metro, "--bfcov-checked")
    result.assert_outcomes(passed=21)
    result.stdout.fnmatch_lines(["*bfcov: configuration coverage*", "Checked lines: *"], consecutive=True)
    result.stdout.fnmatch_lines(["1 test checking nothing:", "  test_metro.py::test_only_prints"], consecutive=True)
    document = read(metro)
    claimed = {(test, line) for test, lines in lines_by_test(document).items() for line in lines if is_scored(line)}
    truth = json.loads((METRO / "truth.json").read_text())
    needed = {(test, line) for test, lines in truth.items() for line in lines}
    assert len(claimed & needed) >= 0.80 * len(claimed), sorted(claimed - needed)
    assert len(claimed & needed) >= 0.95 * len(needed), sorted(needed - claimed)
    assert document["summary"]["checked"] == sum(len(file["checked"]) for file in document["files"])
    assert document["summary"]["considered"] < document["summary"]["checkable"]
    assert not document["gaps"]


def test_xdist_finds_the_same(metro):
    run(metro, "--bfcov-checked", "-k", "prefix or jumbo or shops")
    alone = texts_by_test(metro)
    run(metro, "--bfcov-checked", "-k", "prefix or jumbo or shops", "-n2").assert_outcomes(passed=4)
    assert texts_by_test(metro) == alone
    assert alone["test_shop_has_jumbo_frames"] == {"interface Vlan70", "mtu 9000"}


MTU = """
import pytest
def mtu(bf):
    frame = bf.q.interfaceProperties().answer().frame()
    return frame[frame.Interface.astype(str) == "access[Vlan70]"].MTU.item()
"""


def test_reruns_leave_no_trace(metro):
    metro.makepyfile(
        test_harm=MTU
        + """
import logging, warnings
calls = []

@pytest.fixture
def folder(tmp_path):
    (tmp_path / "lock").touch()
    yield tmp_path
    (tmp_path / "lock").unlink()

def test_noisy(bf, record_property, folder, caplog, capsys):
    calls.append(1)
    record_property("calls", len(calls))
    print("out")
    logging.warning("logged")
    warnings.warn("warned")
    assert capsys.readouterr().out == "out\\n"
    print("shown")
    assert mtu(bf) == 9000

def test_writes_a_file(bf, tmp_path):
    (tmp_path / "new").mkdir()
    assert mtu(bf) == 9000

def test_loads_its_own(bf):
    bf.init_snapshot("snapshot", name="own")
    bf.delete_snapshot("own")
    bf.set_snapshot("metro")
    assert mtu(bf) == 9000

def test_afterwards(bf):
    assert calls == [1]
    assert bf.list_snapshots() == ["metro"]

def test_fails(bf):
    assert mtu(bf) == 1500
"""
    )

    def trace(*flags):
        result = run(metro, "test_harm.py", "-rP", "--tb=line", "--junitxml=junit.xml", *flags)
        junit = re.sub(r'(time|timestamp)="[^"]*"|0x\w+', "", (metro.path / "junit.xml").read_text())
        output = re.sub(r"(?s)-+ bfcov: .*Coverage written to \S+\n| in [\d.]+s|=+|0x\w+", "", result.stdout.str())
        return result.ret, junit, output

    assert trace("--bfcov-checked") == trace()
    run(metro, "test_harm.py", "--bfcov-checked")
    lines = texts_by_test(metro)
    assert [lines[name] for name in ("test_noisy", "test_writes_a_file", "test_loads_its_own")] == [
        {"interface Vlan70", "mtu 9000"}
    ] * 3
    assert not lines["test_fails"]


def test_a_test_that_cannot_be_rerun_checks_nothing_and_says_why(metro):
    metro.makepyfile(
        test_odd=MTU
        + """
import os, time
runs = {}
def again(name):
    runs[name] = name in runs
    return runs[name]

def test_once(bf):
    assert mtu(bf) == 9000 and not again("once")

def test_hangs(bf):
    assert mtu(bf) == 9000
    time.sleep(1000 * again("hangs"))

def test_exits(bf):
    assert mtu(bf) == 9000
    if again("exits"):
        os._exit(3)

def test_asks_anew(bf):
    assert mtu(bf) == 9000
    if again("asks"):
        bf.q.routes(nodes="nobody").answer()

@pytest.mark.bfcov_no_rerun
def test_marked(bf):
    assert mtu(bf) == 9000

def test_slow(bf):
    time.sleep(0.2)
    assert mtu(bf) == 9000
"""
    )
    result = run(metro, "test_odd.py", "--bfcov-checked", "--bfcov-budget=1", "--strict-markers")
    result.assert_outcomes(passed=6)
    tests = outcomes_by_test(metro)
    assert {name: (test["assertions"], test.get("reason")) for name, test in tests.items()} == {
        "test_once": ("unstable", "a rerun fails at test_odd.py:13"),
        "test_hangs": ("unstable", "a rerun takes more than 1 s"),
        "test_exits": ("unstable", "a rerun ended its process"),
        "test_asks_anew": ("unstable", "a rerun asks Batfish what the first run did not"),
        "test_marked": ("not rerun", "it is marked bfcov_no_rerun"),
        "test_slow": ("sampled", None),
    }
    assert [test["checked"] for test in tests.values() if test["assertions"] != "sampled"] == [0] * 5
    result.stdout.fnmatch_lines(["  test_odd.py::test_once (unstable: a rerun fails at *", "1 test sampled*"])


def test_the_gate(metro):
    passing = run(metro, "-k", "jumbo", "--bfcov-fail-under-checked=1")
    assert passing.ret == 0
    failing = run(metro, "-k", "jumbo", "--bfcov-fail-under-checked=50")
    assert failing.ret == 1
    failing.stdout.fnmatch_lines(["FAIL checked coverage is 1.?% (2 of *), below --fail-under-checked 50"])

    (metro.path / "bfcov.yaml").write_text("fail-under-checked: 1\n")
    unknown = run(metro, "-k", "jumbo", "--bfcov")
    assert unknown.ret == 1
    unknown.stdout.fnmatch_lines(["*--fail-under-checked cannot be judged: it is not known what the tests assert*"])
    assert "checked" not in read(metro)["summary"]


@pytest.mark.parametrize("flag", ["--bfcov-fail-under-checked=101", "--bfcov-budget=0", "--bfcov-budget=nan"])
def test_a_limit_that_is_none_is_refused(pytester, flag):
    result = run(pytester, "--bfcov-checked", flag)
    assert result.ret == pytest.ExitCode.USAGE_ERROR
    result.stderr.fnmatch_lines([f"*{flag.partition('=')[0]} is *, and must be*"])
