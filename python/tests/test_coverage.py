import pytest
from pybatfish.client.session import Session
from pybatfish.datamodel import HeaderConstraints

import bfcov


def covered(coverage):
    return {(e["node"], e["name"]) for e in coverage.to_dict()["elements"] if e["label"] in ("strong", "weak")}


def test_pause_tested_and_reset(load):
    bf = load(Session)
    coverage = bfcov.Coverage(bf)
    with coverage.paused():
        routes = bf.q.routes(nodes="dc").answer().frame()
    assert covered(coverage) == set()

    coverage.tested(routes[routes.Network == "198.51.100.0/26"])
    assert covered(coverage) == {("dc", "Ethernet3")}

    coverage.reset()
    bf.q.interfaceProperties(nodes="dc", interfaces="Loopback0").answer()
    assert covered(coverage) == {("dc", "Loopback0")}
    frames = coverage.frames()
    assert frames["files"].set_index("node").strong.to_dict() == {"core1": 0, "core2": 0, "dc": 2, "edge": 0}
    assert frames["lines"].label.value_counts()["strong"] == 2
    assert frames["gaps"].empty

    bf.delete_snapshot("today")
    with pytest.raises(bfcov.Error, match="deleted or overwritten"):
        coverage.to_dict()


def test_broad_questions_are_shown_apart(load):
    bf = load(Session)
    bf.q.interfaceProperties(nodes="dc").answer()
    bf.q.interfaceProperties(nodes="dc", interfaces="Loopback0").answer()
    document = bfcov.Coverage(bf).to_dict()
    assert [question["broad"] for question in document["questions"]] == [False, True]
    assert document["covered_without_broad"] == 2 < document["summary"]["strong"]
    assert "Without broad ones:     1.5%" in bfcov.Coverage(bf).summary()


def test_assert_helpers(load):
    bf = load(Session)
    bf.asserts.assert_no_undefined_references()
    bf.asserts.assert_filter_denies("INTERNET-IN", HeaderConstraints(srcIps="10.0.0.0/8"))
    bf.asserts.assert_no_incompatible_ospf_sessions(nodes="dc", remote_nodes="core2")
    coverage = bfcov.Coverage(bf)
    assert sorted(question["covers"] for question in coverage.to_dict()["questions"]) == ["nothing", "space", "space"]
    found = covered(coverage)
    assert {("edge", "INTERNET-IN: 10 deny ip 10.0.0.0 0.255.255.255 any"), ("dc", "Ethernet2")} <= found
    assert ("dc", "Ethernet1") not in found


def test_netcov_calls(load, tmp_path, caplog):
    bf = load(bfcov.NetCovSession)
    with bf.cov.track():
        with bf.cov.no_cov():
            routes = bf.q.routes(nodes="dc").answer().frame()
        bf.cov.add_tested_routes(routes[routes.Network == "10.255.0.4/32"])
    assert "Configuration coverage: 1.5% (2 of 136" in caplog.text
    assert covered(bf.cov) == set()

    lines = (tmp_path / "snapshot/configs/dc.cfg").read_text().splitlines()
    bf.cov.add_tested_configs([{"host": "dc", "lines": [lines.index("interface Ethernet4") + 1]}])
    assert covered(bf.cov) == {("dc", "Ethernet4")}
    bf.cov.html_report()
    assert f"SF:{tmp_path}/snapshot/configs/dc.cfg" in (tmp_path / "snapshot/coverage/lcov.info").read_text()
    assert "hostname dc" in (tmp_path / "snapshot/coverage/HTML_REPORT/index.html").read_text()
