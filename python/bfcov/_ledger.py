"""What was asked of one snapshot and by whom, and the ways to turn that into a report."""

import contextlib
import csv
import ctypes
import gc
import io
import json
import os
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from . import _binary

_DAEMON_TIMEOUT = (10, 3600)


def rows_of(frame: Any) -> list[dict[str, Any]]:
    """Turns a DataFrame, one row of it, or a list of dicts into rows like those of a --tested file."""
    if hasattr(frame, "to_frame"):
        frame = frame.to_frame().T
    if hasattr(frame, "to_csv"):
        return list(csv.DictReader(io.StringIO(frame.to_csv(index=False))))
    return [dict(row) for row in ([frame] if isinstance(frame, dict) else frame)]


@dataclass(frozen=True)
class Target:
    """A snapshot in a Batfish."""

    url: str
    network: str
    snapshot: str
    api_key: str = field(compare=False, repr=False)
    verify: bool | str = field(compare=False)

    @classmethod
    def of(cls, session: Any, snapshot: str) -> "Target":
        return cls(session.get_base_url2(), session.network, snapshot, session.api_key, session.verify_ssl_certs)

    def is_in(self, session: Any, network: str, snapshot: str | None) -> bool:
        return (self.url, self.network) == (session.get_base_url2(), network) and snapshot in (None, self.snapshot)


@dataclass
class Ledger:
    target: Target
    #: Leave out the questions that the ledger does not list.
    only: bool
    questions: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    rows: dict[str, list[dict[str, Any]]] = field(default_factory=lambda: defaultdict(list))
    #: What reruns found out about each test, as JSON.
    assertions: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    #: Those known so far. A failed test gets a closer look, for suspects.
    outcomes: Mapping[str, str] = field(default_factory=dict)
    #: No question has changed its meaning, as by a new reference book, since the first was asked.
    settled: bool = False

    def _test(self, name: str) -> str:
        test = {
            "name": name,
            "outcome": self.outcomes.get(name, ""),
            "questions": self.questions.get(name, []),
            "tested": self.rows.get(name, []),
        }
        return _with_member(test, "assertions", self.assertions[name]) if name in self.assertions else as_json(test)

    def _suite(self, **flags: bool) -> str:
        tests = ", ".join(map(self._test, sorted({*self.questions, *self.rows, *self.assertions})))
        return _with_member({"ignore": self.ignored, **flags}, "tests", f"[{tests}]")

    def collect(self, folder: Path, cwd: Path | None = None) -> list[str]:
        """Writes coverage.json and index.html into a folder, and returns any warnings."""
        target, suite = self.target, folder / "tests.json"
        folder.mkdir(parents=True, exist_ok=True)
        suite.write_text(self._suite(only=self.only, settled=self.settled), encoding="utf-8")
        args = ["report", f"--batfish={target.url}", f"--network={target.network}", f"--snapshot={target.snapshot}"]
        args += [f"--tests={suite}", f"--out={folder}", "--format=json,html", "--replay=", "--fail-under-checked=0"]
        if isinstance(target.verify, str):
            args.append(f"--ca-file={target.verify}")
        elif not target.verify:
            args.append("--insecure")
        variables = {"BFCOV_API_KEY": target.api_key}
        if self.assertions:  # beside a process that has kept answers, memory is dearer than time
            variables["GOGC"] = os.environ.get("GOGC", "10")
            _give_back_memory()
        return _binary.run(args, cwd, variables).warnings

    def collect_from(self, daemon: str, folder: Path) -> None:
        """Like collect, but has a daemon do the work."""
        import requests

        base = daemon.rstrip("/") if "://" in daemon else f"http://{daemon}"
        base += f"/v1/networks/{quote(self.target.network, safe='')}/snapshots/{quote(self.target.snapshot, safe='')}/"
        shown = daemon.rpartition("@")[2]  # less any credentials
        token = os.environ.get("BFCOV_TOKEN")

        def call(method: str, route: str, body: str | None = None) -> bytes:
            headers = {"Authorization": f"Bearer {token}"} if token else {}
            try:
                response = requests.request(method, base + route, data=body, headers=headers, timeout=_DAEMON_TIMEOUT)
            except requests.RequestException as error:
                raise _binary.Error(f"cannot reach the daemon at {shown}: {type(error).__name__}") from error
            if not response.ok:
                raise _binary.Error(f"the daemon at {shown} answered {response.status_code}: {response.text.strip()}")
            return response.content

        # The daemon serves other clients too, so their questions keep counting.
        call("POST", "tests", self._suite(only=False))
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "coverage.json").write_bytes(call("GET", "coverage"))
        (folder / "index.html").write_bytes(call("GET", "report"))


def _give_back_memory() -> None:
    gc.collect()
    with contextlib.suppress(AttributeError, OSError, TypeError):  # only glibc has it, and needs it
        ctypes.CDLL(None).malloc_trim(0)


def as_json(value: Any) -> str:
    return json.dumps(value, default=_plain)


def _with_member(members: dict[str, Any], name: str, written: str) -> str:
    """Writes an object, with one more member that is JSON already."""
    return f'{as_json(members).removesuffix("}")}, "{name}": {written}}}'


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, set | frozenset | range) else str(value)
