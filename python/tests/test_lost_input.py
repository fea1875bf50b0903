"""Every question and row counts, on the snapshot that it was about."""

import shutil

import pytest
from conftest import CAMPUS
from pybatfish.client.session import Session
from pybatfish.datamodel import AddressGroup, HeaderConstraints, ReferenceBook
from test_coverage import covered
from test_plugin import covering, read, run

import bfcov

SECOND_SNAPSHOT = """
    import pathlib, shutil
    import bfcov, pytest

    @pytest.fixture(scope="module")
    def both(bf, tmp_path_factory):
        folder = shutil.copytree(pathlib.Path(__file__).parent / "snapshot", tmp_path_factory.mktemp("x") / "next")
        with open(folder / "configs/dc.cfg", "a") as config:
            config.write("ip route 192.0.2.128/25 Null0\\n")
        bf.init_snapshot(str(folder), name="next")
        return bf
"""
ICMP = "INTERNET-IN: 50 permit icmp any any"
SPOOFED = "INTERNET-IN: 10 deny ip 10.0.0.0 0.255.255.255 any"


def strong(document):
    return {e["name"] for e in document["elements"] if e["label"] == "strong"}


@pytest.mark.parametrize("options", [[], ["-n1"]])
def test_questions_asked_while_conftest_is_imported(campus, options):
    campus.makeconftest(
        """
        import os
        from pybatfish.client.session import Session

        session = Session(host="127.0.0.1", port_v2=int(os.environ["BFCOV_BATFISH"].rpartition(":")[2]))
        session.set_network("campus" + os.environ.get("PYTEST_XDIST_WORKER", ""))
        session.init_snapshot("snapshot", name="current", overwrite=True)
        LOOPBACK = session.q.interfaceProperties(nodes="dc", interfaces="Loopback0").answer().frame()
        session.delete_snapshot("current")
        """
    )
    campus.makepyfile(test_campus="from conftest import LOOPBACK\ndef test_it():\n    assert len(LOOPBACK) == 1")
    run(campus, "--bfcov", *options).assert_outcomes(passed=1)
    assert covering(read(campus), "Loopback0", node="dc") == ["collection"]


@pytest.mark.parametrize("name", ["", "question_name='mine',"])
def test_one_question_object_on_two_snapshots(campus, name):
    campus.makepyfile(
        test_campus=SECOND_SNAPSHOT
        + f"""
    def test_both(both):
        question = both.q.interfaceProperties({name} nodes="dc", interfaces="Loopback0")
        for snapshot in ("current", "next"):
            assert len(question.answer(snapshot=snapshot).frame()) == 1
    """
    )
    run(campus, "--bfcov").assert_outcomes(passed=1)
    for snapshot in ("current", "next"):
        document = read(campus, f"bfcov-report/{snapshot}")
        assert (strong(document), document["gaps"]) == ({"Loopback0"}, [])


def test_one_question_object_on_two_snapshots_without_the_plugin(load, tmp_path):
    bf = load(Session)
    question = bf.q.interfaceProperties(nodes="dc", interfaces="Loopback0")
    question.answer()
    bf.init_snapshot(str(shutil.copytree(CAMPUS / "snapshot", tmp_path / "again")), name="tomorrow")
    question.answer()
    assert covered(bfcov.Coverage(bf, "today")) == {("dc", "Loopback0")}


def test_tested_goes_by_the_frame(campus):
    campus.makepyfile(
        test_campus=SECOND_SNAPSHOT
        + """
    def test_rows(both):
        with bfcov.paused():
            first = both.q.interfaceProperties(nodes="dc").answer(snapshot="current").frame()
            second = both.q.interfaceProperties(nodes="dc").answer(snapshot="next").frame()
        bfcov.tested(first[first.Interface.astype(str) == "dc[Loopback0]"])
        bfcov.tested(second[second.Interface.astype(str) == "dc[Ethernet1]"].iloc[0])
        bfcov.tested([{"node": "dc", "interface": "Ethernet2"}], snapshot="current")
        bfcov.tested([{"node": "dc", "interface": "Ethernet3"}])
    """
    )
    result = run(campus, "--bfcov")
    result.stdout.fnmatch_lines(["*warning: bfcov.tested in * cannot tell its rows' snapshot, and took next*"])
    assert strong(read(campus, "bfcov-report/current")) == {"Loopback0", "Ethernet2"}
    assert strong(read(campus, "bfcov-report/next")) == {"Ethernet1", "Ethernet3"}


def put_book(bf, address):
    bf.put_reference_book(ReferenceBook("sources", addressGroups=[AddressGroup("tried", [address])]))


def ping(bf):
    headers = HeaderConstraints(srcIps="@addressGroup(sources, tried)", dstIps="198.51.100.10", ipProtocols="icmp")
    return bf.q.testFilters(nodes="edge", filters="INTERNET-IN", headers=headers)


def test_a_question_before_and_after_a_book_changes(load):
    bf = load(Session)
    for address in ("10.1.1.1", "203.0.113.200"):
        put_book(bf, address)
        ping(bf).answer()
    assert covered(bfcov.Coverage(bf)) == {("edge", SPOOFED), ("edge", ICMP)}


def test_an_answer_lost_to_a_new_book_is_a_gap(load):
    bf = load(Session)
    question = ping(bf)
    for address in ("10.1.1.1", "203.0.113.200"):
        put_book(bf, address)
        question.answer()
    [gap] = bfcov.Coverage(bf).to_dict()["gaps"]
    assert "a reference book or a role may have changed" in gap["reason"]


def test_the_plugin_loses_no_answer_to_a_new_book(campus):
    campus.makepyfile(
        test_campus="""
        from pybatfish.datamodel import AddressGroup, HeaderConstraints, ReferenceBook

        def test_sources(bf):
            sources = "@addressGroup(sources, tried)"
            headers = HeaderConstraints(srcIps=sources, dstIps="198.51.100.10", ipProtocols="icmp")
            question = bf.q.testFilters(nodes="edge", filters="INTERNET-IN", headers=headers)
            for address in ("10.1.1.1", "203.0.113.200"):
                bf.put_reference_book(ReferenceBook("sources", addressGroups=[AddressGroup("tried", [address])]))
                question.answer()
        """
    )
    run(campus, "--bfcov").assert_outcomes(passed=1)
    assert (strong(read(campus)), read(campus)["gaps"]) == ({SPOOFED, ICMP}, [])
