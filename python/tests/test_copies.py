"""verify, mutate, suggest and the cache hold to what Batfish really does."""

import json
from urllib.parse import urlsplit

import pytest
import requests
from pybatfish.client.session import Session
from test_beyond_coverage import bfcov, edit
from test_lost_input import ping, put_book

# Batfish shuts management interfaces down, unless it is told not to.
ROUTER = """version 15.2
hostname r1
interface Management0
 ip address 10.0.0.1 255.255.255.0
interface Loopback0
 ip address 10.255.0.1 255.255.255.255
ip route 10.1.0.0 255.255.0.0 10.0.0.2
"""
KEEP_MANAGEMENT = {"ignoremanagementinterfaces": "false"}


@pytest.fixture
def router(batfish, tmp_path, monkeypatch):
    """Loads the router with some extra_args, and asks for its static route."""
    (tmp_path / "snapshot/configs").mkdir(parents=True)
    (tmp_path / "snapshot/configs/r1.cfg").write_text(ROUTER)
    monkeypatch.chdir(tmp_path)
    bf = Session(host="127.0.0.1", port_v2=urlsplit(batfish).port)
    bf.set_network("arguments")

    def load(extra_args):
        bf.init_snapshot("snapshot", name="s", overwrite=True, extra_args=extra_args)
        return bf

    return load


def route(bf):
    return bf.q.routes(network="10.1.0.0/16").answer().frame()


def test_verify_and_mutate_take_extra_args_along(router):
    assert len(route(router(KEEP_MANAGEMENT))) == 1
    assert "1 tested route and flows: 0 lost" in bfcov("verify")
    assert "0 of 2 mutants survived" in bfcov("mutate", "--type=static-route")


def test_the_cache_tells_extra_args_apart(router, tmp_path):
    (tmp_path / "tested.csv").write_text("node,network\nr1,10.1.0.0/16\n")
    for extra_args, covered in ((KEEP_MANAGEMENT, 3), (None, 0), (KEEP_MANAGEMENT, 3)):
        router(extra_args)
        output = bfcov("report", "--cache=cache", "--tested=tested.csv", "--timings")
        assert json.loads((tmp_path / "bfcov-report/coverage.json").read_text())["summary"]["strong"] == covered
    assert "; 0 questions" in output


def test_verify_stops_if_batfish_has_forgotten_the_extra_args(router, batfish):
    for extra_args, status in ((None, 0), (KEEP_MANAGEMENT, 1)):
        bf = router(extra_args)
        requests.post(f"{batfish}/restart").raise_for_status()
        bf.q.routes(network="10.255.0.1/32").answer()
        output = bfcov("verify", status=status)
    assert "an unchanged copy of snapshot arguments/s differs from it on r1" in output


def test_verify_fails_having_checked_nothing(router):
    router(None).q.interfaceProperties().answer()
    assert "nothing was checked" in bfcov("verify", status=1)


def test_mutate_takes_reference_books_along(load, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bf = load(Session)
    put_book(bf, "203.0.113.200")
    ping(bf).answer()
    output = bfcov("mutate")
    assert "0 of 2 mutants survived" in output and "Not asked again" not in output
    put_book(bf, "10.1.1.1")
    assert "with the reference books and roles that it had" in bfcov("mutate", "--limit=1")
    assert 'warning: device has "egde", which matches nothing' in bfcov("mutate", "--device=egde", "--strict", status=2)


def test_suggest_tells_names_apart_by_case(campus):
    edit(
        campus.path / "snapshot/configs/edge.cfg",
        "route-map FROM-OLD-ISP",
        "ip access-list extended internet-in\n 10 deny icmp any any\n 20 permit ip any any\n"
        "interface Loopback7\n ip address 10.255.7.1 255.255.255.255\n ip access-group internet-in in\n"
        "route-map from-backup permit 10\n set metric 7\nroute-map FROM-OLD-ISP",
    )
    campus.makepyfile(test_campus="def test_loaded(bf):\n    bf.q.routes(nodes='dc', network='0.0.0.0/0').answer()")
    campus.runpytest_subprocess().assert_outcomes(passed=1)
    bfcov("suggest", "--device=edge", "--type=acl-entry,policy-clause")
    result = campus.runpytest_subprocess("-v")
    result.stdout.fnmatch_lines_random(["*test_policy?FROM-BACKUP on edge*", "*test_acl_entry?internet-in 10*"])
    assert result.ret == 0
