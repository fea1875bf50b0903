"""Loads a fat-tree with a WAN router into the Batfish at BFCOV_BATFISH, or else on this machine."""

import os
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from pybatfish.client.session import Session

GENERATOR = Path(__file__).parents[2] / "bench" / "fattree.py"


def pytest_addoption(parser):
    parser.addoption("--arity", default="8", help="the fat-tree's k; 8 gives 80 routers")


@pytest.fixture(scope="session")
def bf(pytestconfig, tmp_path_factory):
    folder = os.environ.get("BFCOV_SNAPSHOT_DIR")
    if not folder:
        folder = str(tmp_path_factory.mktemp("fattree"))
        subprocess.run([sys.executable, GENERATOR, pytestconfig.getoption("arity"), folder, "--wan"], check=True)
    address = urlsplit(os.environ.get("BFCOV_BATFISH", "http://127.0.0.1:9996"))
    session = Session(host=address.hostname, port_v2=address.port)
    session.set_network("datacentre")
    session.init_snapshot(folder, name="current", overwrite=True)
    return session
