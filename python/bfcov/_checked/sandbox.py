"""Runs a function in a copy of this process, so that nothing that it does is seen by pytest or another plugin."""

import contextlib
import json
import os
import select
import signal
import stat
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn


class Lost(Exception):
    """The copy gave no result."""


def run(work: Callable[[Path], Any], seconds: float) -> Any:
    """Gives work a scratch folder, and returns its result, which must be fit for JSON."""
    with tempfile.TemporaryDirectory(prefix="bfcov-", ignore_cleanup_errors=True) as scratch:
        reader, writer = os.pipe()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about threads, none of which the copy needs
            child = os.fork()
        if child == 0:
            _be_the_copy(work, Path(scratch).resolve(), writer)
        os.close(writer)
        try:
            data = _read(reader, seconds)
        finally:
            os.close(reader)
            _end(child)
    if not data.endswith(b"\n"):
        raise Lost("a rerun ended its process")
    message = json.loads(data)
    if "error" in message:
        raise Lost(f"bfcov cannot rerun it: {message['error']}")
    return message["result"]


def _read(reader: int, seconds: float) -> bytes:
    deadline = time.monotonic() + seconds
    poller = select.poll()
    poller.register(reader, select.POLLIN)
    data = bytearray()
    while not data.endswith(b"\n"):
        if not poller.poll(1000 * max(0.0, deadline - time.monotonic())):
            raise Lost(f"a rerun did not stop within {seconds:.3g} s")
        chunk = os.read(reader, 1 << 20)
        if not chunk:
            break
        data += chunk
    return bytes(data)


def _end(child: int) -> None:
    """Ends the copy, and whatever its reruns started."""
    for kill in (os.killpg, os.kill):
        with contextlib.suppress(OSError):
            kill(child, signal.SIGKILL)
    with contextlib.suppress(ChildProcessError):
        os.waitpid(child, 0)


def _be_the_copy(work: Callable[[Path], Any], scratch: Path, writer: int) -> NoReturn:
    try:
        try:
            os.setsid()
            _cut_off(scratch, keep=writer)
            message = json.dumps({"result": work(scratch)})
        except BaseException as error:
            message = json.dumps({"error": repr(error)})
        with open(writer, "w", encoding="utf-8") as pipe:
            pipe.write(message + "\n")
    finally:
        os._exit(0)  # with no handlers, which would save or delete the real run's files


def _cut_off(scratch: Path, keep: int) -> None:
    """Replaces the files and sockets that are shared with the real run."""
    tempfile.tempdir = str(scratch)
    shared = {}
    for descriptor in map(int, os.listdir("/dev/fd")):
        with contextlib.suppress(OSError):  # that of the listing itself is closed
            shared[descriptor] = stat.S_ISREG(os.fstat(descriptor).st_mode)
    shared.pop(keep, None)
    for descriptor, is_file in shared.items():
        # pytest rewinds and truncates the files in which it captures output.
        with tempfile.TemporaryFile() if is_file else open(os.devnull, "r+b") as other:
            os.dup2(other.fileno(), descriptor, inheritable=os.get_inheritable(descriptor))
