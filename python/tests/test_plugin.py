import json
import subprocess
import sys

import pytest

# Each xdist worker needs a network of its own.
PER_WORKER = '"campus" + os.environ.get("PYTEST_XDIST_WORKER", "")'


def run(suite, *args):
    return suite.runpytest_subprocess("-p", "no:cacheprovider", *args)


def read(suite, folder="bfcov-report"):
    return json.loads((suite.path / folder / "coverage.json").read_text())


def covering(document, name, node=None):
    [element] = [e for e in document["elements"] if e["name"].startswith(name) and node in (None, e["node"])]
    return [document["tests"][i]["name"] for i in element["tests"]]


def check_campus(document):
    assert document["summary"] == {"considered": 136, "strong": 92, "weak": 7, "uncovered": 33, "dead": 4}
    assert covering(document, "INTERNET-IN: 20") == ["test_campus.py::test_telnet_is_blocked"]
    assert [test["outcome"] for test in document["tests"]] == ["passed"] * 5
    assert not document["gaps"]


def test_one_flag_gives_coverage_by_test(campus):
    result = run(campus, "--bfcov")
    result.assert_outcomes(passed=5)
    result.stdout.fnmatch_lines(
        ["*bfcov: configuration coverage*", "configs/edge.cfg *", "Configuration coverage: 72.8%*"]
    )
    check_campus(read(campus))
    assert {path.name for path in (campus.path / "bfcov-report").glob("[!.]*")} == {
        "coverage.json",
        "lcov.info",
        "index.html",
    }


def test_without_the_flag_nothing_changes(campus):
    campus.makepyfile(test_api="import bfcov\ndef test_api():\n    with bfcov.paused():\n        bfcov.tested([])")
    result = run(campus)
    result.assert_outcomes(passed=6)
    assert "configuration coverage" not in result.stdout.str()
    assert not (campus.path / "bfcov-report").exists()


def test_xdist(campus):
    conftest = campus.path / "conftest.py"
    conftest.write_text(conftest.read_text().replace('"campus"', PER_WORKER))
    run(campus, "--bfcov", "-n2", "--dist=each").assert_outcomes(passed=10)
    check_campus(read(campus))
    assert "hostname edge" in (campus.path / "bfcov-report" / "index.html").read_text()


@pytest.mark.parametrize(("limit", "status"), [("72", 0), ("73", 1)])
def test_gate(campus, limit, status):
    result = run(campus, "--bfcov", "--bfcov-out=out", f"--bfcov-fail-under={limit}")
    result.assert_outcomes(passed=5)
    assert result.ret == status
    assert ("FAIL coverage is 72.8%" in result.stdout.str()) == bool(status)
    check_campus(read(campus, "out"))


def test_a_bfcov_failure_changes_no_result(campus, monkeypatch):
    monkeypatch.setenv("BFCOV_BINARY", str(campus.path / "missing"))
    campus.makepyfile(test_last="def test_delete(bf):\n    bf.delete_snapshot('current')")
    result = run(campus, "--bfcov")
    result.assert_outcomes(passed=6)
    assert result.ret == 0
    result.stdout.fnmatch_lines(
        ["bfcov failed, so coverage is incomplete: snapshot current: there is no bfcov binary*"]
    )
    assert run(campus, "--bfcov", "--bfcov-fail-under=1").ret == 1


def test_fixtures_failures_and_tested_rows(campus):
    campus.makepyfile(
        test_campus="""
        import pytest, bfcov

        @pytest.fixture
        def default(bf):
            return bf.q.routes(nodes="dc", network="0.0.0.0/0").answer().frame()

        def test_by_fixture(default):
            assert len(default) == 2

        def test_fails(bf):
            with bfcov.paused():
                interfaces = bf.q.interfaceProperties(nodes="edge").answer().frame()
            bfcov.tested(interfaces[interfaces.Interface.astype(str) == "edge[GigabitEthernet0/3]"])
            assert False
        """
    )
    result = run(campus, "--bfcov")
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(
        ["Suspects*", "*1.00  configs/edge.cfg:*interface GigabitEthernet0/3 (1 failed, 0 passed)"]
    )
    fixture, failed = read(campus)["tests"]
    assert (fixture["name"], fixture["covered"] > 0) == ("fixture default", True)
    assert (failed["name"], failed["outcome"], failed["covered"]) == ("test_campus.py::test_fails", "failed", 4)


def test_overwritten_and_compared_snapshots(campus):
    campus.makepyfile(
        test_later="""
        import pathlib, shutil

        def test_overwrite(bf, tmp_path):
            folder = shutil.copytree(pathlib.Path(__file__).parent / "snapshot", tmp_path / "next")
            bf.init_snapshot(str(folder), name="reference")
            with open(folder / "configs/dc.cfg", "a") as config:
                config.write("ip route 192.0.2.128/25 Null0\\n")
            bf.init_snapshot(str(folder), name="current", overwrite=True)
            question = bf.q.routes(nodes="dc", protocols="static")
            assert len(question.answer(reference_snapshot="reference").frame()) == 1
            assert bf.q.compareFilters().answer(reference_snapshot="reference").frame().empty
            bf.delete_network(bf.network)
        """
    )
    run(campus, "--bfcov").assert_outcomes(passed=6)
    check_campus(read(campus, "bfcov-report/current"))
    later = read(campus, "bfcov-report/current-2")
    assert covering(later, "192.0.2.128/25") == covering(later, "INTERNET-IN: 50") == ["test_later.py::test_overwrite"]
    assert [question["covers"] for question in later["questions"]] == ["space", "space"]


@pytest.mark.parametrize("flag", ["--bfcov", "--bfcov-checked"])
def test_through_a_daemon(campus, batfish, monkeypatch, flag):
    monkeypatch.setenv("BFCOV_TOKEN", "secret")
    command = [sys.executable, "-m", "bfcov", "serve", "--listen=127.0.0.1:0", "--quiet=1h", "--data=data"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as daemon:
        try:
            result = run(campus, flag, "--bfcov-url", json.loads(daemon.stderr.readline())["address"])
        finally:
            daemon.terminate()
        assert "coverage updated" in daemon.stderr.read()
    assert daemon.returncode == 0
    result.assert_outcomes(passed=5)
    document = read(campus)
    checked = [document["summary"].pop(key, None) for key in ("checked", "checkable")]
    assert checked == ([57, 140] if flag == "--bfcov-checked" else [None, None])
    check_campus(document)
