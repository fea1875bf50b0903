"""Has each test that passes rerun, and tells the recorder what it checks."""

import functools
import signal
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pytest

from .._ledger import Target
from .._recorder import Recorder, paused
from . import sandbox
from .fixtures import definitions_of
from .memory import Memory, Stored
from .probe import Surroundings
from .rerun import Reruns
from .strangers import prefixes_in

MARKER = "bfcov_no_rerun"


class Checker:
    """A pytest plugin."""

    def __init__(self, recorder: Recorder, budget: float) -> None:
        self.recorder, self.budget = recorder, budget
        self.memory = Memory(recorder)
        self.memory.install()
        self._item: pytest.Item | None = None
        #: Each session's network and snapshot when the running test was called.
        self._places: dict[Any, tuple[str, str]] = {}
        self._nodes: dict[tuple[Target, str], list[str]] = {}

    def pytest_unconfigure(self) -> None:
        self.memory.uninstall()

    @pytest.hookimpl(hookwrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Generator[None, Any, None]:
        with self.memory.owned_by(fixturedef):
            yield

    def pytest_fixture_post_finalizer(self, fixturedef: Any) -> None:
        self.memory.release(fixturedef)

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None, Any, None]:
        self._places = {session: (session.network, session.snapshot) for session in self.memory.sessions}
        with self.memory.owned_by(item):
            yield

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> Generator[None, Any, None]:
        """This is after the test was timed and its result shown, and before its fixtures are torn down."""
        yield
        item = self._item
        if not item or report.nodeid != item.nodeid or report.when != "call" or hasattr(report, "context"):
            return
        self._item = None
        try:
            if self.recorder.outcomes.get(item.nodeid) == "passed":
                with _other_timeouts_paused(item):
                    self._check(item)
        except Exception as error:  # the run's results must not change
            self.recorder.errors.append(f"cannot rerun {item.nodeid}: {error!r}")
        self.memory.release(item)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        self._item = item

    def _check(self, item: pytest.Item) -> None:
        owners = {item, *definitions_of(item)}
        own = [stored for stored in self.memory.answers if stored.owner in owners]
        within_reach = [s for s in self.memory.answers if s.counts and (s.owner is None or s.owner in owners)]
        if not within_reach:
            return
        if item.get_closest_marker(MARKER):
            self._record(
                item, [s for s in own if s.counts], {"status": "not rerun", "reason": f"it is marked {MARKER}"}
            )
            return
        nodes = {stored: self._nodes_of(stored) for stored in within_reach if _may_omit_nodes(stored)}

        def investigate(scratch: Path) -> dict[str, Any]:
            reruns = Reruns(item, self.memory, own, self._places, scratch)
            return reruns.investigate(self.budget, lambda stored: self._around(item, stored, nodes.get(stored, [])))

        try:
            # The budget may run out during a rerun, and one more follows it.
            result = sandbox.run(investigate, 3 * self.budget + 5)
        except sandbox.Lost as error:
            self._record(item, within_reach, {"status": "unstable", "reason": str(error)})
            return
        checks = {self.memory.answers[int(index)]: found for index, found in result.pop("checks").items()}
        self._record(item, list(checks), result, checks)

    def _record(
        self,
        item: pytest.Item,
        answers: list[Stored],
        result: dict[str, Any],
        checks: dict[Stored, list[dict[str, Any]]] | None = None,
    ) -> None:
        by_target: dict[Target, list[dict[str, Any]]] = {}
        for stored in answers:
            described = [_with_rows(stored, check) for check in (checks or {}).get(stored, [])]
            by_target.setdefault(stored.target, []).extend(described)
        for target, described in by_target.items():
            self.recorder.asserted(target, item.nodeid, {**result, "checks": described})

    def _nodes_of(self, stored: Stored) -> list[str]:
        """Asks Batfish which nodes a question is about. It is the only question that reruns cost."""
        specifier = stored.params.get("nodes") or ".*"
        key = (stored.target, specifier)
        if key not in self._nodes and stored.session.network == stored.target.network:
            self._nodes[key] = []
            if self.recorder.has(stored.target) and hasattr(stored.session.q, "nodeProperties"):
                question = stored.session.q.nodeProperties(nodes=specifier, properties="Configuration_Format")
                with paused():
                    self._nodes[key] = list(question.answer(snapshot=stored.target.snapshot).frame().Node)
        return self._nodes.get(key, [])

    def _around(self, item: pytest.Item, stored: Stored, nodes: list[str]) -> Surroundings:
        if stored.kind != "RoutesQuestion":
            return Surroundings()
        tables = [s for s in self.memory.answers if s.kind == stored.kind and s.target == stored.target and s.counts]
        known = {row["Network"] for table in tables for row in table.rows if "Network" in row}
        return Surroundings(nodes, known, prefixes_in(_texts_of(item)))


def _may_omit_nodes(stored: Stored) -> bool:
    """A node with no row for a prefix or a protocol does not show in the answer."""
    if stored.kind != "RoutesQuestion" or not stored.rows or "Node" not in stored.rows[0]:
        return False
    names_its_one_node = str(stored.params.get("nodes")).lower() == stored.rows[0]["Node"]["name"]
    narrowed = any(stored.params.get(name) not in (None, "main", "all") for name in ("network", "protocols", "rib"))
    return narrowed and not names_its_one_node


def _texts_of(item: Any) -> Iterator[str]:
    """Yields the places where a test may name a prefix: its file, its arguments and its module's globals."""
    yield _source(item.path)
    values = [*getattr(item, "funcargs", {}).values(), *vars(getattr(item, "module", None) or item).values()]
    for value in values:
        if type(value) in (str, list, tuple, set, frozenset, dict) or type(value).__module__ == "ipaddress":
            yield repr(value)


@functools.cache
def _source(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _with_rows(stored: Stored, check: dict[str, Any]) -> dict[str, Any]:
    rows = {"rows": [stored.rows[i] for i in check["rows"]]} if "rows" in check else {}
    return {"question": stored.name, **check, **rows}


@contextmanager
def _other_timeouts_paused(item: pytest.Item) -> Iterator[None]:
    """The time of reruns must not count against pytest-timeout's limit, or any other alarm."""
    hook = item.config.hook
    timeout = item.config.pluginmanager.getplugin("timeout")
    settings = timeout._get_item_settings(item) if timeout and getattr(item, "cancel_timeout", None) else None
    by_thread = settings is not None and settings.method == "thread" and not settings.func_only
    if by_thread:
        hook.pytest_timeout_cancel_timer(item=item)
    alarm = signal.setitimer(signal.ITIMER_REAL, 0)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *alarm)
        if by_thread:
            hook.pytest_timeout_set_timer(item=item, settings=settings)
