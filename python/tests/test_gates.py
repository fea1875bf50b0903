"""A gate holds wherever it is set, and passes only what was tested."""

import json
import subprocess
import sys

import pytest
from test_plugin import read, run

TWO_NETWORKS = """
    import pathlib, shutil

    def test_another(bf, tmp_path):
        folder = shutil.copytree(pathlib.Path(__file__).parent / "snapshot", tmp_path / "next")
        with open(folder / "configs/dc.cfg", "a") as config:
            config.write("ip route 192.0.2.128/25 Null0\\n")
        bf.init_snapshot(str(folder), name="next")
        bf.q.routes(nodes="dc", protocols="static").answer()
"""


@pytest.mark.parametrize("trouble", ["no binary", "no question"])
@pytest.mark.parametrize(
    ("setting", "status"),
    [
        ("fail-under: 1", 1),
        ("fail-under-type: {interface: 1}", 1),
        ("strict: true", 1),
        ("BFCOV_FAIL_UNDER_STRONG", 1),
        ("fail-under: 0\nfail-under-changed: 100\nstrict: false", 0),
    ],
)
def test_a_gate_fails_without_coverage(campus, monkeypatch, trouble, setting, status):
    if setting.startswith("BFCOV_"):
        monkeypatch.setenv(setting, "1")
    else:
        (campus.path / "bfcov.yaml").write_text(setting, encoding="utf-16")
    if trouble == "no binary":
        monkeypatch.setenv("BFCOV_BINARY", str(campus.path / "missing"))
    else:
        campus.makepyfile(test_campus="def test_nothing_for_telnet(): pass")
    result = run(campus, "--bfcov", "-k", "telnet")
    result.assert_outcomes(passed=1)
    assert result.ret == status


def test_a_misspelt_gate_fails(campus):
    (campus.path / "bfcov.yaml").write_text("fial-under: 1")
    result = run(campus, "--bfcov")
    result.stdout.fnmatch_lines(['*did you mean "fail-under"*', "FAIL a gate in the settings cannot be checked*"])
    assert result.ret == 1


@pytest.mark.parametrize(("start", "suite"), [("suite/tests", "."), (".", "suite/tests")])
def test_settings_are_found_from_elsewhere(campus, start, suite):
    tests = campus.path / "suite" / "tests"
    tests.mkdir(parents=True)
    for name in ("conftest.py", "test_campus.py", "snapshot"):
        (campus.path / name).rename(tests / name)
    (campus.path / "suite" / "bfcov.yml").write_text("out: reports\n---\nfail-under: 99\n")
    command = [sys.executable, "-m", "pytest", "--bfcov", "-p", "no:cacheprovider", suite]
    done = subprocess.run(command, cwd=campus.path / start, capture_output=True, text=True)
    assert "FAIL coverage is 72.8%" in done.stdout
    assert done.returncode == 1
    assert read(campus, "suite/reports")["summary"]["considered"] == 136


def test_an_earlier_report_goes_and_the_users_files_stay(campus, monkeypatch):
    out = campus.path / "bfcov-report"

    def files():
        return {path.relative_to(out).as_posix() for path in out.rglob("[!.]*") if path.is_file()}

    def report_in(folder):
        return {folder + name for name in ("coverage.json", "index.html", "lcov.info")}

    run(campus, "--bfcov")
    (out / "baseline").mkdir()
    (out / "baseline" / "coverage.json").write_bytes((out / "coverage.json").read_bytes())
    (out / "summary.md").write_text("My notes")
    mine = {"baseline/coverage.json", "summary.md"}

    another = campus.makepyfile(test_later=TWO_NETWORKS)
    run(campus, "--bfcov")
    assert files() == mine | report_in("current/") | report_in("next/")

    another.unlink()
    run(campus, "--bfcov")
    assert files() == mine | report_in("")

    monkeypatch.setenv("BFCOV_BINARY", str(campus.path / "missing"))
    run(campus, "--bfcov")
    assert files() == mine

    (out / "coverage.json").write_text(json.dumps({"meta": "another tool's"}))
    run(campus, "--bfcov")
    assert files() == {*mine, "coverage.json"}


def test_skipped_and_xfailed_tests_cover_nothing(campus):
    campus.makepyfile(
        test_campus="""
        import pytest

        def look_at(bf, name):
            assert len(bf.q.interfaceProperties(nodes="dc", interfaces=name).answer().frame()) == 1

        @pytest.fixture
        def only_for_the_skipped(bf):
            look_at(bf, "Ethernet1")

        @pytest.fixture(scope="module")
        def shared(bf):
            look_at(bf, "Loopback0")

        def test_skips(bf, only_for_the_skipped, shared):
            look_at(bf, "Ethernet2")
            pytest.skip()

        @pytest.mark.xfail
        @pytest.mark.parametrize("passes", [False, True])
        def test_may_fail(bf, passes):
            look_at(bf, "Ethernet3")
            assert passes

        def test_passes(shared):
            pass

        def test_skips_too_late(bf):
            look_at(bf, "Ethernet4")
            bf.delete_snapshot("current")
            pytest.xfail()
        """
    )
    result = run(campus, "--bfcov-fail-under=2")
    result.assert_outcomes(passed=1, skipped=1, xfailed=2, xpassed=1)
    assert [e["name"] for e in read(campus)["elements"] if e["label"] == "strong"] == ["Loopback0"]
    assert result.ret == 1


@pytest.mark.skipif(pytest.version_tuple < (9,), reason="subtests came with pytest 9")
def test_skipped_subtests_cover_nothing(campus):
    campus.makepyfile(
        test_campus="""
        import pytest

        def test_each(bf, subtests):
            for name in ("Ethernet1", "Loopback0", "Ethernet2"):
                with subtests.test(name):
                    bf.q.interfaceProperties(nodes="dc", interfaces=name).answer()
                    if name != "Loopback0":
                        pytest.xfail()
        """
    )
    run(campus, "--bfcov")
    assert [e["name"] for e in read(campus)["elements"] if e["label"] == "strong"] == ["Loopback0"]


def test_options_that_do_nothing_are_named(campus, monkeypatch):
    result = run(campus, "--bfcov-out=out", "-k", "telnet")
    result.stdout.fnmatch_lines(["*warning: --bfcov-out does nothing without --bfcov"])
    assert result.ret == 0

    (campus.path / "bfcov.yaml").write_text("exclude-names: [NO-SUCH-*]")
    result = run(campus, "--bfcov", "--bfcov-fail-under=0.7")
    result.stdout.fnmatch_lines(["*warning: fail-under is 0.7*write 70", "*warning: exclude-names*matches nothing"])
    assert result.ret == 0

    monkeypatch.setenv("BFCOV_STRICT", "true")
    assert run(campus, "--bfcov").ret == run(campus, "--bfcov-out=out", "-k", "telnet").ret == 1
