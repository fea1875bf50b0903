import os
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from pybatfish.client.session import Session


@pytest.fixture(scope="session")
def bf():
    session = Session(host="127.0.0.1", port=urlsplit(os.environ.get("BFCOV_BATFISH", "http://127.0.0.1:9996")).port)
    network = session.set_network()
    session.init_snapshot(str(Path(__file__).parent / "snapshot"), name="ring")
    yield session
    session.delete_network(network)
