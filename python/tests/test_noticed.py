"""bfcov mutate --git, with the plugin, on a suite that loads its own folder."""

import json
import subprocess
import sys

import pytest

PYTEST = f"{sys.executable} -m pytest -q"
CONFTEST = """
import os
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from pybatfish.client.session import Session

@pytest.fixture(scope="session")
def bf():
    session = Session(host="127.0.0.1", port_v2=urlsplit(os.environ["BFCOV_BATFISH"]).port)
    network = session.set_network()
    session.init_snapshot(str(Path(__file__).parent / "snapshot"))
    yield session
    session.delete_network(network)

def pytest_runtest_call(item):
    with open(os.environ["LOG"], "a") as log:
        print(item.name, os.environ["BFCOV_BATFISH"], file=log)
"""
#: What each was before the pull request, and what it is.
TELNET = ("edge.cfg", " 20 permit tcp any any eq telnet", " 20 deny tcp any any eq telnet")
PREFERENCE = ("edge.cfg", " set local-preference 150", " set local-preference 200")


@pytest.fixture
def log(tmp_path_factory, monkeypatch):
    path = tmp_path_factory.mktemp("log") / "log"
    monkeypatch.setenv("LOG", str(path))
    return path


@pytest.fixture
def repo(campus, log):
    campus.makeconftest(CONFTEST)
    return campus


def replace(repo, file, old, new):
    path = repo.path / "snapshot/configs" / file
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def propose(repo, *changes):
    """Commits the suite without some changes, and leaves them in the working tree."""
    files = {path: path.read_text() for path in (repo.path / "snapshot/configs").iterdir()}
    for file, before, now in changes:
        replace(repo, file, now, before)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.com"]
    for step in (["init", "-q"], ["add", "-A"], [*author, "commit", "-qm", "before"]):
        subprocess.run(["git", *step], cwd=repo.path, check=True)
    for path, text in files.items():
        path.write_text(text)


def gate(repo, status, *flags, run=PYTEST):
    command = ["mutate", "--git=HEAD", "--snapshot-dir=snapshot", "--fail-under-noticed=100", "--run", run, *flags]
    done = subprocess.run([sys.executable, "-m", "bfcov", *command], cwd=repo.path, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stderr


def mutants(repo):
    result = json.loads((repo.path / "bfcov-report/mutants.json").read_text())
    return result["mutants"] + result["unjudged"]


def verdicts(repo):
    return [mutant["noticed_by"].rpartition("::")[2] or mutant["verdict"] for mutant in mutants(repo)]


def test_the_test_that_reaches_a_change_goes_first_and_a_survivor_meets_all(repo, log):
    propose(repo, TELNET, PREFERENCE)
    gate(repo, 2)
    assert sorted(verdicts(repo)) == ["test_telnet_is_blocked", "unnoticed"]
    runs = log.read_text().split()[::2]
    # Before and after, on the survivor, and one more.
    assert len(runs) == 3 * 5 + 1
    assert runs.count("test_telnet_is_blocked") == 4
    status = subprocess.run(["git", "status", "--short", "--ignored"], capture_output=True, text=True).stdout
    assert status == " M snapshot/configs/edge.cfg\n?? bfcov-report/\n"


def test_two_servers_share_the_mutants(repo, log, batfish, second_batfish):
    propose(repo, TELNET, PREFERENCE)
    assert "warning" not in gate(repo, 2, "--batfish", batfish, "--batfish", second_batfish)
    assert sorted(verdicts(repo)) == ["test_telnet_is_blocked", "unnoticed"]
    servers = log.read_text().split()[1::2]
    assert sorted([servers.count(batfish), servers.count(second_batfish)]) == [2 * 5 + 1, 3 * 5]


def test_a_run_that_hangs_is_ended_and_the_next_goes_on(repo):
    with (repo.path / "conftest.py").open("a") as source:
        source.write("\nwhile 'preference 150' in open('snapshot/configs/edge.cfg').read(): os.system('sleep 1')\n")
    propose(repo, TELNET, PREFERENCE)
    gate(repo, 2, "--run-timeout=15s")
    assert verdicts(repo) == ["test_telnet_is_blocked", "timeout"]


def test_a_coverage_gate_notices_nothing(repo):
    (repo.path / "bfcov.yaml").write_text("fail-under: 99\n")
    propose(repo, PREFERENCE)
    gate(repo, 2, run=f"{PYTEST} --bfcov-fail-under=99")
    assert verdicts(repo) == ["unnoticed"]


def test_it_works_under_xdist(repo):
    propose(repo, TELNET, PREFERENCE)
    gate(repo, 2, run=f"{PYTEST} -n 2")
    assert sorted(verdicts(repo)) == ["test_telnet_is_blocked", "unnoticed"]


def test_a_test_that_needs_an_earlier_one_notices_nothing_by_going_first(repo):
    tests = repo.path / "test_campus.py"
    text = tests.read_text().replace("def test_data", "STATE = []\ndef test_setup(): STATE.append(1)\ndef test_data")
    tests.write_text(text.replace('assert set(results.Action) == {"DENY"}', "assert len(results) and STATE"))
    propose(repo, TELNET, PREFERENCE)
    assert "pass only in their own order" in gate(repo, 2)
    assert verdicts(repo) == ["unnoticed", "unnoticed"]


def test_a_test_that_a_later_one_spoils_notices_nothing_by_following_it(repo):
    tests = repo.path / "test_campus.py"
    text = tests.read_text().replace("def test_data", "STATE = []\ndef test_clean(): assert not STATE\ndef test_data")
    tests.write_text(text.replace('assert set(results.Action) == {"DENY"}', "STATE.append(1)"))
    propose(repo, TELNET, PREFERENCE)
    gate(repo, 2)
    assert verdicts(repo) == ["unnoticed", "unnoticed"]


@pytest.mark.parametrize(
    ("file", "code", "verdict"),
    [
        ("test_more.py", "assert 'preference 200' in TEXT", "collection-error"),
        ("conftest.py", "assert 'preference 200' in TEXT", "collection-error"),
        (
            "test_more.py",
            "def test_it():\n if 'preference 200' not in TEXT: raise ConnectionResetError",
            "batfish-gone",
        ),
        ("test_more.py", "def test_it():\n if 'preference 200' not in TEXT: pytest.exit('no')", "error"),
    ],
)
def test_a_run_that_goes_wrong_has_noticed_nothing(repo, file, code, verdict):
    text = "import pytest\nTEXT = open('snapshot/configs/edge.cfg').read()"
    with (repo.path / file).open("a") as source:
        source.write(f"\n{text}\n{code}\n")
    propose(repo, PREFERENCE)
    gate(repo, 2, run=f"{PYTEST} >/dev/null 2>&1")
    assert verdicts(repo) == [verdict]


def test_a_suite_that_loads_the_original_is_refused(repo):
    repo.makeconftest(CONFTEST.replace("Path(__file__).parent", f"Path({str(repo.path)!r})"))
    propose(repo, TELNET)
    assert "sent Batfish the unchanged snapshot" in gate(repo, 1)


def test_the_whole_network_is_mutated_where_it_is_covered(repo):
    command = ["mutate", "--snapshot-dir=snapshot", "--type=acl-entry", "--run", PYTEST]
    subprocess.run([sys.executable, "-m", "bfcov", *command], check=True)
    found = {(mutant["element"].split()[2], mutant["change"]): mutant["verdict"] for mutant in mutants(repo)}
    assert {entry for entry, _ in found} == {"20", "30"}
    assert found["20", "flip"] == "noticed"


def test_each_kind_of_suggested_test_notices_its_change(repo):
    edge = repo.path / "snapshot/configs/edge.cfg"
    additions = [
        "ip route 10.77.0.0 255.255.0.0 Null0\n",
        "ntp server 10.9.0.7\n",
        "service timestamps log uptime\n",
        "route-map SPARE permit 10\n set metric 7\n",
        "ip access-list extended SPARE\n deny udp any any\n permit icmp any any\n",
    ]
    edge.write_text(edge.read_text().replace("router ospf", "".join(additions) + "router ospf", 1))
    changes = [
        *(("edge.cfg", "", added) for added in additions[:3]),
        ("edge.cfg", " set metric 6", " set metric 7"),
        ("edge.cfg", "", " deny udp any any\n"),
        ("edge.cfg", " 50 deny icmp any any", " 50 permit icmp any any"),
        ("dc.cfg", "interface Ethernet9\n   shutdown\nrouter ospf", "router ospf"),
    ]
    propose(repo, *changes)
    (repo.path / "test_campus.py").write_text("def test_it_loads(bf): pass")
    gate(repo, 2)
    assert verdicts(repo) == ["unnoticed"] * len(changes)
    suggested = (repo.path / "bfcov-report/suggested_tests.py").read_text()
    for kind in ("route", "setting", "model", "policy", "acl_entry", "row_is_absent"):
        assert f"def test_{kind}(" in suggested
    (repo.path / "test_campus.py").write_text(suggested)
    repo.runpytest_subprocess().assert_outcomes(passed=len(changes))
    subprocess.run(["git", "checkout", "-q", "snapshot"], check=True)
    repo.runpytest_subprocess().assert_outcomes(failed=len(changes))
