"""Follows a pytest run: which test asks which question, of which snapshot."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ._ledger import Ledger, Target, rows_of


class Recorder:
    """Leaves one part, a report in a folder of its own, for each snapshot."""

    def __init__(self, parts: Path, cwd: Path, daemon: str | None) -> None:
        self.parts, self.cwd, self.daemon = parts, cwd, daemon
        self.asker = "collection"
        self.pauses = 0
        self.errors: list[str] = []
        self.outcomes: dict[str, str] = {}
        self.latest: Ledger | None = None
        self._ledgers: dict[Target, Ledger] = {}

    @contextmanager
    def on_behalf_of(self, asker: str) -> Iterator[None]:
        outer, self.asker = self.asker, asker
        try:
            yield
        finally:
            self.asker = outer

    def asked(self, session: Any, snapshot: str, question: str) -> None:
        target = Target.of(session, snapshot)
        self.latest = self._ledgers.setdefault(target, Ledger(target, only=True, outcomes=self.outcomes))
        (self.latest.ignored if self.pauses else self.latest.questions[self.asker]).append(question)

    def deleting(self, session: Any, network: str, snapshot: str | None) -> None:
        for target in [target for target in self._ledgers if target.is_in(session, network, snapshot)]:
            self._collect(target)

    def finish(self) -> None:
        for target in list(self._ledgers):
            self._collect(target)

    def _collect(self, target: Target) -> None:
        ledger = self._ledgers.pop(target)
        if self.latest is ledger:
            self.latest = None
        try:
            folder = Path(tempfile.mkdtemp(dir=self.parts))
            if self.daemon:
                ledger.collect_from(self.daemon, folder)
            else:
                ledger.collect(folder, self.cwd)
            (folder / "name.json").write_text(json.dumps(target.snapshot), encoding="utf-8")
        except Exception as error:  # this may run inside a test, whose result must not change
            self.errors.append(f"snapshot {target.snapshot}: {error}")


#: The recorders of the pytest runs in progress. There are several only if one runs inside another.
running: list[Recorder] = []


def tested(frame: Any) -> None:
    """Counts the rows of a Pybatfish frame as tested by the running test, on the snapshot last asked.

    Without ``pytest --bfcov`` it does nothing.
    """
    for recorder in running[-1:]:
        try:
            if recorder.latest is None:
                raise ValueError("no question has been asked, so the snapshot is not known")
            recorder.latest.rows[recorder.asker] += rows_of(frame)
        except Exception as error:
            recorder.errors.append(f"bfcov.tested in {recorder.asker}: {error}")


@contextmanager
def paused() -> Iterator[None]:
    """Keeps the questions asked inside from counting. Without ``pytest --bfcov`` it does nothing."""
    recorders = running[-1:]
    for recorder in recorders:
        recorder.pauses += 1
    try:
        yield
    finally:
        for recorder in recorders:
            recorder.pauses -= 1
