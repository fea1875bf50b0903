"""pytest --bfcov-checked, on suites whose needed lines were found by deleting each in turn."""

import json
import re
import shutil
from pathlib import Path

import pytest

SUITES = Path(__file__).parent / "suites"


def copy(name, pytester):
    shutil.copytree(SUITES / name, pytester.path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__"))
    return pytester


@pytest.fixture
def metro(pytester, batfish):
    return copy("metro", pytester)


def run(suite, *args):
    return suite.runpytest_subprocess("-p", "no:cacheprovider", *args)


def read(suite):
    return json.loads((suite.path / "bfcov-report" / "coverage.json").read_text())


def lines_by_test(document):
    lines = {test["name"]: set() for test in document["tests"]}
    for check in document["checks"]:
        lines[document["tests"][check["test"]]["name"]] |= {f"{check['file']}:{line}" for line in check["lines"]}
    return lines


def text_of(suite, place, following=0):
    path, line = place.split(":")
    return [*(suite.path / "snapshot" / path).read_text().splitlines(), ""][int(line) - 1 + following]


def texts_by_test(suite):
    return {
        name.rpartition("::")[2]: {text_of(suite, place).strip() for place in lines}
        for name, lines in lines_by_test(read(suite)).items()
    }


def outcomes_by_test(suite):
    return {test["name"].rpartition("::")[2]: test for test in read(suite)["tests"]}


def is_scored(suite, place):
    """Deleting a line that opens a block deletes the block, so the truth has none of those."""
    text, following = text_of(suite, place), text_of(suite, place, following=1)
    opens = len(following) - len(following.lstrip()) > len(text) - len(text.lstrip())
    return not opens and not re.match(r"hostname |set system host-name ", text)


@pytest.mark.parametrize(
    ("name", "right", "spare", "missed"), [("metro", 303, 6, 1), ("ring", 156, 9, 5), ("carrier", 286, 3, 32)]
)
def test_checked_lines_are_those_that_each_test_would_miss(pytester, batfish, name, right, spare, missed):
    suite = copy(name, pytester)
    truth = json.loads((suite.path / "truth.json").read_text())
    run(suite, "--bfcov-checked", "--bfcov-budget=60").assert_outcomes(passed=len(truth))
    document = read(suite)
    by_test = lines_by_test(document)
    claimed = {(test, line) for test, lines in by_test.items() for line in lines if is_scored(suite, line)}
    needed = {(test, line) for test, lines in truth.items() for line in lines}
    assert len(claimed - needed) == spare, sorted(claimed - needed)
    assert len(needed - claimed) == missed, sorted(needed - claimed)
    assert len(claimed & needed) == right
    assert document["summary"]["checked"] == sum(len(file["checked"]) for file in document["files"])
    assert document["summary"]["considered"] < document["summary"]["checkable"]
    assert not document["gaps"]


def test_the_summary_leads_with_checked_lines(metro):
    result = run(metro, "--bfcov-checked", "-k", "jumbo or only_prints")
    result.stdout.fnmatch_lines(["*bfcov: configuration coverage*", "Checked lines: *"], consecutive=True)
    result.stdout.fnmatch_lines(["1 test checking nothing:", "  test_metro.py::test_only_prints"], consecutive=True)


@pytest.mark.parametrize("few_rows", [64, 1])
def test_the_shortcuts_of_the_search_lose_nothing(pytester, batfish, few_rows):
    ring = copy("ring", pytester)
    ring.makepyfile(large=f"import bfcov._checked.probe\nbfcov._checked.probe._FEW_ROWS = {few_rows}")
    (ring.path / "wanted.json").write_text('["Primary_Address", "Incoming_Filter_Name"]')
    ring.makepyfile(
        test_ways="""
import json, pathlib
import large, pytest

def ports(bf):
    return bf.q.interfaceProperties(nodes="east").answer().frame()

def test_columns_that_its_code_does_not_name(bf):
    having, shown = json.loads(pathlib.Path("wanted.json").read_text())
    assert [port[shown] for _, port in ports(bf).iterrows() if "192.0.2" in port[having]] == ["OUTSIDE"]

def test_each_row_by_itself(bf):
    for port in ports(bf).itertuples():
        assert port.Interface.interface == "Loopback0" or port.Primary_Network.endswith(("/24", "/30"))

def test_cells_that_must_agree(bf):
    assert bf.q.bgpPeerConfiguration(nodes="isp").answer().frame().Remote_AS.nunique() == 1

@pytest.fixture(scope="module")
def vetted(bf):
    assert ports(bf).Primary_Network.isin(["10.0.13.0/24"]).any()
    return bf

@pytest.mark.parametrize("turn", [1, 2])
def test_through_a_fixture(vetted, turn):
    pass
"""
    )
    run(ring, "test_ways.py", "--bfcov-checked", "--bfcov-budget=60").assert_outcomes(passed=5)
    lines = texts_by_test(ring)
    assert {line.split()[2] for line in lines["test_each_row_by_itself"]} == {"192.0.2.2", "10.0.12.1", "10.0.13.1"}
    assert "ip access-group OUTSIDE in" in lines["test_columns_that_its_code_does_not_name"]
    assert "neighbor 192.0.2.6 remote-as 64500" in lines["test_cells_that_must_agree"]
    vetting = {"interface GigabitEthernet0/2", "ip address 10.0.13.1 255.255.255.0"}
    assert lines["test_through_a_fixture[1]"] == lines["test_through_a_fixture[2]"] == vetting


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


def test_the_answers_of_a_long_loop_are_packed_and_still_checked(campus):
    campus.makepyfile(
        test_campus="""
        import gc

        def test_each_has_a_default_route(bf):
            for node in ["dc", "core1", "core2"]:
                assert len(bf.q.routes(nodes=node, network="0.0.0.0/0").answer().frame())
                gc.collect()
        """
    )
    run(campus, "--bfcov-checked").assert_outcomes(passed=1)
    checked = " ".join(check["what"] for check in read(campus)["checks"])
    assert all(node in checked for node in ["dc", "core1", "core2"])
