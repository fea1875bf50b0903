"""Has each test that passes rerun, and tells the recorder what it checks."""

import signal
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

from .._ledger import Target
from .._recorder import Recorder, paused
from . import sandbox
from .fixtures import definitions_of
from .memory import Memory, Stored
from .rerun import Reruns, Subject
from .surroundings import Neighbourhood

MARKER = "bfcov_no_rerun"


@dataclass
class Finding:
    """What reruns found out about a test."""

    status: str
    reason: str
    checks: dict[Stored, list[dict[str, Any]]]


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
        self._sealed: dict[Stored, Finding] = {}

    def pytest_unconfigure(self) -> None:
        self.memory.uninstall()

    @pytest.hookimpl(hookwrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Generator[None, Any, None]:
        with self.memory.owned_by(fixturedef):
            yield

    def pytest_fixture_post_finalizer(self, fixturedef: Any) -> None:
        self._sealed = {stored: found for stored, found in self._sealed.items() if stored.owner is not fixturedef}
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
        free = [stored for stored in self.memory.answers if stored.counts and stored.owner is None]
        if item.get_closest_marker(MARKER):
            reason = f"it is marked {MARKER}"
            self._record(item, Finding("not rerun", reason, {stored: [] for stored in own if stored.counts}))
            return
        sealed = [stored for stored in own if _is_sealed(stored)]
        rest = [stored for stored in own if stored not in sealed]
        finding = self._investigate(Subject(item, rest, free, apart=sealed, calls_body=True))
        for stored in sealed if finding.status != "unstable" else ():
            if stored not in self._sealed:
                others = [other for other in own if other is not stored]
                self._sealed[stored] = self._investigate(Subject(item, [stored], [], apart=others, calls_body=False))
            finding.checks.update(self._sealed[stored].checks)
            if self._sealed[stored].status != "complete":
                finding.status = "sampled"
        self._record(item, finding)

    def _investigate(self, subject: Subject) -> Finding:
        within_reach = [stored for stored in [*subject.own, *subject.free] if stored.counts]
        if not within_reach:
            return Finding("complete", "", {})
        nodes = {}
        for stored in within_reach:
            if _may_omit_nodes(stored):
                nodes[stored] = self._nodes_of(stored)
            stored.pack()

        def investigate(scratch: Path) -> dict[str, Any]:
            reruns = Reruns(subject, self.memory, self._places, scratch)
            return reruns.investigate(self.budget, Neighbourhood(subject.item, self.memory, nodes).of)

        try:
            # The budget may run out during a rerun, and one more follows it.
            result = sandbox.run(investigate, 3 * self.budget + 5)
        except sandbox.Lost as error:
            return Finding("unstable", str(error), {stored: [] for stored in within_reach})
        checks = {self.memory.answers[int(index)]: found for index, found in result["checks"].items()}
        return Finding(result["status"], result["reason"], checks)

    def _record(self, item: pytest.Item, finding: Finding) -> None:
        by_target: dict[Target, list[dict[str, Any]]] = {}
        for stored, checks in finding.checks.items():
            by_target.setdefault(stored.target, []).extend(_with_rows(stored, check) for check in checks)
            stored.pack()
        for target, described in by_target.items():
            assertions = {"status": finding.status, "reason": finding.reason, "checks": described}
            self.recorder.asserted(target, item.nodeid, assertions)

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


def _is_sealed(stored: Stored) -> bool:
    """A fixture that gives only a session hands on nothing of its answers, so every test checks the same of them."""
    from pybatfish.client.session import Session

    value, *_ = getattr(stored.owner, "cached_result", None) or [None]
    return stored.counts and isinstance(value, Session) and not stored.is_held()


def _may_omit_nodes(stored: Stored) -> bool:
    """A node with no row for a prefix or a protocol does not show in the answer."""
    if stored.kind != "RoutesQuestion" or not stored.rows or "Node" not in stored.rows[0]:
        return False
    names_its_one_node = str(stored.params.get("nodes")).lower() == stored.rows[0]["Node"]["name"]
    narrowed = any(stored.params.get(name) not in (None, "main", "all") for name in ("network", "protocols", "rib"))
    return narrowed and not names_its_one_node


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
