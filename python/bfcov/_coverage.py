"""Coverage for scripts and notebooks."""

import json
import logging
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _binary, _hooks
from ._ledger import Ledger, Target, rows_of

if TYPE_CHECKING:
    import pandas

_LABELS = ("strong", "weak", "uncovered", "dead")


class Coverage:
    """The coverage of one snapshot of a Pybatfish session: its current one, unless another is named.

    Every question answered on the snapshot counts, also from before this object was made, except
    those asked while it is paused. Methods raise :class:`Error` if the coverage cannot be computed.
    """

    def __init__(self, session: Any, snapshot: str | None = None) -> None:
        name = snapshot or session.snapshot
        if not session.network or not name:
            raise _binary.Error("the session has no snapshot yet; call init_snapshot or set_snapshot first")
        self._observer = _Observer(Ledger(Target.of(session, name), only=False))
        _hooks.observe(self._observer)

    def pause(self) -> None:
        """Keeps the questions asked from now on from counting."""
        self._observer.active = False

    def resume(self) -> None:
        """Undoes :meth:`pause`."""
        self._observer.active = True

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Keeps the questions asked inside from counting."""
        before, self._observer.active = self._observer.active, False
        try:
            yield
        finally:
            self._observer.active = before

    def reset(self) -> None:
        """Stops counting all that was tested so far."""
        self._observer.ledger = Ledger(self._observer.ledger.target, only=True)

    def tested(self, frame: Any) -> None:
        """Counts the rows of a frame of routes, interfaces or BGP peers, or a list of dicts, as tested."""
        self._observer.ledger.rows["tested rows"] += rows_of(frame)

    def to_dict(self) -> dict[str, Any]:
        """Returns coverage.json."""
        with self._collected() as part:
            document: dict[str, Any] = json.loads((part / "coverage.json").read_bytes())
            return document

    def frames(self) -> "dict[str, pandas.DataFrame]":
        """Returns the tables files, lines, elements, types, tests, questions and gaps."""
        import pandas

        document = self.to_dict()
        names = [test["name"] for test in document["tests"]]
        for row in document["elements"] + document["questions"]:
            row["tests"] = [names[i] for i in row["tests"]]
        frames = {key: pandas.DataFrame(document[key]) for key in ("elements", "types", "tests", "questions")}
        frames["gaps"] = pandas.DataFrame(document["gaps"], columns=["kind", "subject", "reason"])
        files = document["files"]
        counts = [[file["path"], file["node"], *(len(file[label]) for label in _LABELS)] for file in files]
        frames["files"] = pandas.DataFrame(counts, columns=["path", "node", *_LABELS])
        lines = [(file["path"], line, label) for file in files for label in _LABELS for line in file[label]]
        frames["lines"] = pandas.DataFrame(sorted(lines), columns=["path", "line", "label"])
        return frames

    def summary(self) -> str:
        """Returns the figures as the bfcov command prints them."""
        return self._publish("--format=")

    def write(
        self,
        out: "str | os.PathLike[str]" = "bfcov-report",
        formats: Sequence[str] = ("json", "lcov", "html"),
        path_prefix: str | None = None,
    ) -> None:
        """Writes the report into a folder."""
        prefix = [] if path_prefix is None else [f"--path-prefix={path_prefix}"]
        self._publish(f"--out={os.fspath(out)}", f"--format={','.join(formats)}", *prefix)

    def _publish(self, *flags: str) -> str:
        with self._collected() as part:
            return _binary.run(["merge", *flags, str(part)]).summary

    @contextmanager
    def _collected(self) -> Iterator[Path]:
        if self._observer.deleted:
            raise _binary.Error(f"snapshot {self._observer.ledger.target.snapshot} was deleted or overwritten")
        with tempfile.TemporaryDirectory(prefix="bfcov-") as folder:
            for warning in self._observer.ledger.collect(Path(folder)):
                logging.getLogger("bfcov").warning("bfcov: warning: %s", warning)
            yield Path(folder)


class _Observer(_hooks.Observer):
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.active, self.deleted = True, False

    def asked(self, session: Any, snapshot: str, question: str) -> None:
        if Target.of(session, snapshot) != self.ledger.target:
            return
        if not self.active:
            self.ledger.ignored.append(question)
        elif self.ledger.only:
            self.ledger.questions["since the reset"].append(question)

    def deleting(self, session: Any, network: str, snapshot: str | None) -> None:
        self.deleted |= self.ledger.target.is_in(session, network, snapshot)
