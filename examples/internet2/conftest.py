"""Loads the Internet2 snapshot that --snapshot names. It is in NetCov's repository, not in this one."""

import json
import os
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from pybatfish.client.session import Session

INTERNET2_AS = 11537


def pytest_addoption(parser):
    parser.addoption("--snapshot", help="folder with Internet2's configs and external_bgp_announcements.json")


@pytest.fixture(scope="session")
def snapshot(pytestconfig):
    return Path(pytestconfig.getoption("snapshot") or pytest.skip("give the snapshot's folder with --snapshot=DIR"))


@pytest.fixture(scope="session")
def bf(snapshot):
    address = urlsplit(os.environ.get("BFCOV_BATFISH", "http://127.0.0.1:9996"))
    session = Session(host=address.hostname, port_v2=address.port)
    session.set_network("internet2")
    session.init_snapshot(str(snapshot), name="current", overwrite=True)
    return session


@pytest.fixture(scope="session")
def announcements(snapshot):
    return json.loads((snapshot / "external_bgp_announcements.json").read_text())["Announcements"]


@pytest.fixture(scope="session")
def external_peers(bf):
    """The policies of each external peer, by node and address. Only the model names each whole chain."""
    return {
        (node, address): peer["ipv4UnicastAddressFamily"]
        for node, model in bf.q.viModel().answer()["answerElements"][0]["nodes"].items()
        for address, peer in model["vrfs"]["default"]["bgpProcess"]["neighbors"].items()
        if peer.get("ipv4UnicastAddressFamily") and peer.get("remoteAsns") != str(INTERNET2_AS)
    }
