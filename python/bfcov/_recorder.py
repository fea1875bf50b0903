"""Follows a pytest run: which test asks which question, of which snapshot."""

import json
import re
import shutil
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._hooks import Observer
from ._ledger import Ledger, Target, as_json, rows_of

#: The key in a frame's attrs that tells its snapshot. pandas hands it on to each slice.
_SOURCE = "bfcov"
_MADE_UP_NAME = re.compile(r"__.+_[0-9a-f-]{36}")
_USES_LIBRARY = re.compile(r"(?i)(@|\bref\.)(addressGroup|interfaceGroup|role|nodeRole)\b")


@dataclass(eq=False)
class Asker:
    """A test, one set-up of a fixture, or the import of a module."""

    name: str
    #: The tests that rely on it.
    users: set[str] = field(default_factory=set)
    #: Set for a subtest, which has no outcome of its own.
    skipped: bool = False


@dataclass
class _Pending:
    """What has been asked of a snapshot since its last part."""

    questions: list[tuple[Asker | None, str]] = field(default_factory=list)
    rows: list[tuple[Asker, list[dict[str, Any]]]] = field(default_factory=list)
    #: By test, as JSON, in which rows take a fraction of the memory.
    assertions: dict[str, str] = field(default_factory=dict)
    names: set[str] = field(default_factory=set)
    uses_library: bool = False


class Recorder(Observer):
    """Leaves parts, each a report in a folder of its own: one for a snapshot, or more if its answers would be lost."""

    def __init__(self, cwd: Path, daemon: str | None) -> None:
        self.parts = Path(tempfile.mkdtemp(prefix="bfcov-"))
        self.cwd, self.daemon = cwd, daemon
        self.asker = self.collection = Asker("collection")
        self.pauses = 0
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self.outcomes: dict[str, str] = {}
        self._pending: dict[Target, _Pending] = {}
        #: The snapshots that have been asked and are still there, the last asked last, each with its frames' tag.
        self._tags: dict[Target, str] = {}
        self._using_library: set[str] = set()

    def hand_over(self, parts: Path) -> None:
        """Leaves the parts, those so far too, in another process's folder."""
        for part in self.parts.iterdir():
            shutil.move(part, parts)
        self.parts.rmdir()
        self.parts = parts

    @contextmanager
    def on_behalf_of(self, asker: Asker) -> Iterator[None]:
        outer, self.asker = self.asker, asker
        try:
            yield
        finally:
            self.asker = outer

    def uploading(self, session: Any, question: str, definition: str) -> None:
        if _USES_LIBRARY.search(definition) and _USES_LIBRARY.search(str(_values(definition))):
            self._using_library.add(question)
        # bfcov can ask any other question again.
        if question in self._using_library or not _MADE_UP_NAME.fullmatch(question):
            self._collect_where(session, lambda pending: question in pending.names)

    def asked(self, session: Any, snapshot: str, question: str) -> None:
        target = Target.of(session, snapshot)
        self._tags[target] = self._tags.pop(target, uuid.uuid4().hex)
        pending = self._pending.setdefault(target, _Pending())
        pending.questions.append((None if self.pauses else self.asker, question))
        if not self.pauses:
            pending.names.add(question)
            pending.uses_library |= question in self._using_library

    def answered(self, session: Any, snapshot: str, answer: Any) -> None:
        tag = self._tags.get(Target.of(session, snapshot))
        if tag and hasattr(answer, "table_data"):
            answer.table_data.attrs[_SOURCE] = tag

    def changing_library(self, session: Any, roles: bool) -> None:
        # New roles make Batfish drop every answer.
        self._collect_where(session, lambda pending: pending.uses_library or (roles and bool(pending.names)))

    def deleting(self, session: Any, network: str, snapshot: str | None) -> None:
        for target in [target for target in self._tags if target.is_in(session, network, snapshot)]:
            del self._tags[target]
            if target in self._pending:
                self._collect(target)

    def tested(self, frame: Any, snapshot: str | None) -> None:
        rows = rows_of(frame)
        target = self._source(getattr(frame, "attrs", {}).get(_SOURCE), snapshot)
        if target:
            self._pending.setdefault(target, _Pending()).rows.append((self.asker, rows))

    def has(self, target: Target) -> bool:
        """Reports whether a snapshot has been asked, and is still there."""
        return target in self._tags

    def asserted(self, target: Target, test: str, assertions: dict[str, Any]) -> None:
        if self.has(target):
            self._pending.setdefault(target, _Pending()).assertions[test] = as_json(assertions)
        else:
            self.warnings.append(f"{test} checks no line of snapshot {target.snapshot}, which was gone when it ended")

    def _source(self, tag: str | None, snapshot: str | None) -> Target | None:
        where = f"bfcov.tested in {self.asker.name}"
        if snapshot:
            targets = [target for target in self._tags if target.snapshot == snapshot]
        else:
            targets = [target for target, its_tag in self._tags.items() if tag in (None, its_tag)]
        if tag and not targets:
            self.warnings.append(f"{where} does not count: the frame's snapshot has been deleted or overwritten")
            return None
        if not targets:
            raise ValueError(f"no question has been asked of {snapshot or 'any snapshot'}, so it is not known")
        if len(targets) > 1 and not snapshot:
            last = targets[-1].snapshot
            self.warnings.append(f"{where} cannot tell its rows' snapshot, and took {last}; pass snapshot=NAME")
        return targets[-1]

    def finish(self) -> None:
        for target in list(self._pending):
            self._collect(target)

    def _collect_where(self, session: Any, at_risk: Callable[[_Pending], bool]) -> None:
        for target, pending in list(self._pending.items()):
            if target.is_in(session, session.network, None) and at_risk(pending):
                self._collect(target)

    def _counts(self, asker: Asker) -> bool:
        serves = not asker.users or any(self.outcomes.get(user) != "skipped" for user in asker.users)
        return serves and not asker.skipped

    def _ledger(self, target: Target) -> Ledger:
        pending = self._pending.pop(target)
        ledger = Ledger(target, only=True, settled=True, outcomes=self.outcomes, assertions=pending.assertions)
        askers = {asker for asker, _ in pending.questions if asker} | {asker for asker, _ in pending.rows}
        counted = set(filter(self._counts, askers))
        for asker, question in pending.questions:
            (ledger.questions[asker.name] if asker and asker in counted else ledger.ignored).append(question)
        for asker, rows in pending.rows:
            if asker in counted:
                ledger.rows[asker.name] += rows
        return ledger

    def _collect(self, target: Target) -> None:
        try:
            ledger = self._ledger(target)
            folder = Path(tempfile.mkdtemp(dir=self.parts))
            if self.daemon:
                ledger.collect_from(self.daemon, folder)
            else:
                ledger.collect(folder, self.cwd)
            (folder / "name.json").write_text(json.dumps(target.snapshot), encoding="utf-8")
        except Exception as error:  # this may run inside a test, whose result must not change
            self.errors.append(f"snapshot {target.snapshot}: {error}")


def _values(definition: str) -> list[Any]:
    """Returns the values of a question's variables, without the help that comes with them."""
    try:
        return [variable.get("value") for variable in json.loads(definition)["instance"]["variables"].values()]
    except (ValueError, LookupError, TypeError, AttributeError):
        return [definition]


#: The recorders of the pytest runs in progress. There are several only if one runs inside another.
running: list[Recorder] = []


def tested(frame: Any, *, snapshot: str | None = None) -> None:
    """Counts the rows of a Pybatfish frame as tested by the running test, on the frame's snapshot.

    Rows that are no longer a slice of an answer need the snapshot's name, if there are several.
    Without ``pytest --bfcov`` it does nothing.
    """
    for recorder in running[-1:]:
        try:
            recorder.tested(frame, snapshot)
        except Exception as error:
            recorder.errors.append(f"bfcov.tested in {recorder.asker.name}: {error}")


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
