"""Loads the campus snapshot into the Batfish at BFCOV_BATFISH, or else on this machine."""

import os
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from pybatfish.client.session import Session


@pytest.fixture(scope="session")
def bf():
    address = urlsplit(os.environ.get("BFCOV_BATFISH", "http://127.0.0.1:9996"))
    session = Session(host=address.hostname, port_v2=address.port)
    session.set_network("campus")
    # bfcov mutate --run points BFCOV_SNAPSHOT_DIR at a mutant.
    folder = os.environ.get("BFCOV_SNAPSHOT_DIR", Path(__file__).parent / "snapshot")
    session.init_snapshot(str(folder), name="current", overwrite=True)
    return session
