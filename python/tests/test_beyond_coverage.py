"""suggest and mutate, on the example suite."""

import json
import re
import subprocess
import sys

PYTEST = f"{sys.executable} -m pytest -q -x -p no:cacheprovider"


def bfcov(*args, status=0):
    done = subprocess.run([sys.executable, "-m", "bfcov", *args], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def verdicts(campus):
    mutants = json.loads((campus.path / "bfcov-report/mutants.json").read_text())["mutants"]
    return {(m["element"], m["change"]): m["noticed_by"] for m in mutants}


def test_suggested_tests_pass_cover_and_notice(campus):
    campus.runpytest_subprocess().assert_outcomes(passed=5)
    promised = re.search(r"Wrote (\d+) tests.* to ([\d.]+)% of the 132 live lines", bfcov("suggest"))
    campus.runpytest_subprocess("--bfcov").assert_outcomes(passed=5 + int(promised[1]))
    total = json.loads((campus.path / "bfcov-report/coverage.json").read_text())["summary"]
    assert round(100 * (total["strong"] + total["weak"]) / 132, 1) == float(promised[2]) > 95

    edit(campus.path / "snapshot/configs/edge.cfg", "route-map FROM-BACKUP permit 20", "route-map UNUSED permit 20")
    campus.runpytest_subprocess("-k", "test_policy").stdout.fnmatch_lines(["FAILED *test_policy?FROM-BACKUP on edge?*"])

    edit(campus.path / "test_suggested.py", "import pytest", "import pytest  # mine now")
    assert "has work of yours" in bfcov("suggest", status=1)


def test_tests_suggested_for_unchecked_lines_check_what_they_claim(campus):
    campus.runpytest_subprocess("--bfcov-checked").assert_outcomes(passed=5)
    assert "test_martians_are_rejected: Action in testRoutePolicies" in bfcov("explain", "configs/edge.cfg:52")
    promised = re.search(r"Wrote (\d+) tests.* from [\d.]+% to ([\d.]+)% of the 140", bfcov("suggest", "--unchecked"))
    campus.runpytest_subprocess("--bfcov-checked").assert_outcomes(passed=5 + int(promised[1]))
    document = json.loads((campus.path / "bfcov-report/coverage.json").read_text())
    assert round(100 * document["summary"]["checked"] / 140, 1) >= float(promised[2]) > 80

    checked = {(file["path"], line) for file in document["files"] for line in file["checked"]}
    claims = re.findall(r"#   (configs/\S+):([\d,-]+)", (campus.path / "test_suggested.py").read_text())
    for path, ranges in claims:
        for first, last in re.findall(r"(\d+)-?(\d*)", ranges):
            assert {(path, line) for line in range(int(first), int(last or first) + 1)} <= checked
    assert ("configs/edge.cfg", 58) in checked
    edit(campus.path / "snapshot/configs/edge.cfg", " set local-preference 200\n", "")
    assert campus.runpytest_subprocess("test_suggested.py").ret == 1


def test_suggest_names_what_shadows(campus):
    edge = campus.path / "snapshot/configs/edge.cfg"
    edit(edge, " 50 permit icmp any any", " 50 permit icmp any any\n 60 deny icmp host 192.0.2.9 any")
    edit(
        edge,
        "route-map FROM-OLD-ISP",
        "route-map FROM-BACKUP deny 90\n match ip address prefix-list OLD-ISP\nroute-map FROM-OLD-ISP",
    )
    campus.runpytest_subprocess().assert_outcomes(passed=5)
    output = bfcov("suggest", "--device=ed*", "--type=policy-clause,acl-entry", "--limit=2")
    assert "60 deny icmp host 192.0.2.9 any, by 50 permit icmp any any" in output
    assert "FROM-BACKUP 90, by FROM-BACKUP 20 (configs/edge.cfg:" in output
    assert (campus.path / "test_suggested.py").read_text().count("pytest.param(") == 2


def test_mutate_finds_what_no_answer_shows(campus, batfish):
    campus.runpytest_subprocess().assert_outcomes(passed=5)
    selection = [
        "mutate",
        "--device=edge",
        "--type=policy-clause,acl-entry",
        "--batfish",
        batfish,
        "--batfish",
        batfish,
    ]
    assert "were not tried" in bfcov(*selection, "--limit=3")
    first = verdicts(campus)
    output = bfcov(*selection, "--resume")
    found = verdicts(campus)
    assert len(first) == 3 and first.items() <= found.items()
    assert len((campus.path / "bfcov-report/mutants.journal").read_text().splitlines()) == 1 + len(found)
    assert found["acl-entry INTERNET-IN: 20 deny tcp any any eq telnet", "flip"].startswith("testFilters(")
    # The suite checks that the default route arrives, but not how much it is preferred.
    assert found["policy-clause FROM-ISP 30", "value"] == ""
    assert "set local-preference 200  ->  set local-preference 201" in output


def test_mutate_run_exposes_a_weak_assertion(campus):
    edit(campus.path / "test_campus.py", 'assert set(results.Action) == {"DENY"}', "assert len(results)")
    campus.runpytest_subprocess().assert_outcomes(passed=5)
    bfcov("mutate", "--type=acl-entry", "--run", PYTEST)
    found = verdicts(campus)
    assert found["acl-entry INTERNET-IN: 20 deny tcp any any eq telnet", "flip"] == ""
    assert found["acl-entry INTERNET-IN: 30 permit tcp any 198.51.100.0 0.0.0.63 eq 443", "flip"] == "the command"
    assert "coverage: 72.8%" in bfcov("report")
    assert "fails on the unchanged snapshot" in bfcov("mutate", "--run", "false", status=1)
