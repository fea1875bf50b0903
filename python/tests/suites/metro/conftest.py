import os
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from pybatfish.client.session import Session


@pytest.fixture(scope="session")
def bf():
    port = urlsplit(os.environ.get("BFCOV_BATFISH", "http://127.0.0.1:9996")).port
    session = Session(host="127.0.0.1", port=port)
    network = session.set_network()
    session.init_snapshot(str(Path(__file__).parent / "snapshot"), name="metro")
    yield session
    session.delete_network(network)


@pytest.fixture(scope="module")
def prefixes_by_node(bf):
    frame = bf.q.routes().answer().frame()
    return {node: set(rows.Network) for node, rows in frame.groupby("Node")}


@pytest.fixture(scope="class")
def with_session(request, bf):
    request.cls.bf = bf
