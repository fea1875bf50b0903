import logging
import os
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path
from subprocess import PIPE
from urllib.parse import urlsplit

import pytest

pytest_plugins = ["pytester"]

ROOT = Path(__file__).parents[2]
CAMPUS = ROOT / "examples" / "campus"
#: While the tape is recorded, this names the real Batfish.
ENVIRONMENT = dict(os.environ)


@pytest.fixture(scope="session")
def playback_binary(tmp_path_factory):
    binary = tmp_path_factory.mktemp("playback") / "serve"
    subprocess.run(["go", "build", "-o", binary, "./internal/playback/serve"], cwd=ROOT, check=True)
    return binary


@contextmanager
def replaying(binary, environment):
    with subprocess.Popen([binary], stdin=PIPE, stdout=PIPE, text=True, env=environment) as server:
        yield server.stdout.readline().strip()
    assert server.returncode == 0, "the tape lacks something"


@pytest.fixture
def batfish(playback_binary, monkeypatch):
    """The address of a server that replays a real Batfish."""
    with replaying(playback_binary, os.environ) as address:
        monkeypatch.setenv("BFCOV_BATFISH", address)
        yield address


@pytest.fixture
def second_batfish(playback_binary):
    with replaying(playback_binary, ENVIRONMENT) as address:
        yield address


@pytest.fixture
def campus(pytester, batfish):
    """A copy of the example suite, ready for pytest."""
    shutil.copytree(CAMPUS, pytester.path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__"))
    return pytester


@pytest.fixture
def load(batfish, tmp_path):
    """Opens a session of some class, with a copy of the example's snapshot loaded."""

    def open_session(session_class):
        logging.getLogger("pybatfish").setLevel(logging.ERROR)
        session = session_class(host="127.0.0.1", port_v2=urlsplit(batfish).port)
        session.set_network("scripts")
        session.init_snapshot(str(shutil.copytree(CAMPUS / "snapshot", tmp_path / "snapshot")), name="today")
        return session

    return open_session
