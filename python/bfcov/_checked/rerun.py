"""Runs one test again and again, in a process that is thrown away."""

import collections
import os
import signal
import sys
import time
import traceback
import unittest
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pytest

from .. import _recorder
from .alteration import Alteration
from .fixtures import Fixtures
from .halving import Search
from .memory import Memory, Stored
from .probe import Probe, Surroundings
from .replay import Replay
from .surroundings import is_of_suite

#: A rerun may take this many times as long as the first, and always this many seconds.
_SLOWEST_FACTOR, _LEAST_LIMIT = 10, 1.0


class _TooSlow(BaseException):
    pass


class Subject(NamedTuple):
    """What is rerun, and on which answers."""

    item: pytest.Item
    #: The answers of the test and its fixtures, less those that are searched apart.
    own: list[Stored]
    #: The answers that outlived their askers, which this test may use too.
    free: list[Stored]
    apart: list[Stored]
    #: Unset to run only the fixtures.
    calls_body: bool


class Reruns:
    def __init__(self, subject: Subject, memory: Memory, places: Mapping[Any, Any], scratch: Path) -> None:
        """places holds each session's snapshot at the test's start."""
        self.item, self.own, self.free, self.apart, self.calls_body = subject
        self.memory, self.places = memory, places
        self.replay = Replay(memory, [*self.apart, *self.own])
        self.fixtures = Fixtures(self.item, memory.talkers, scratch)
        self.limit = 0.0
        self.too_slow = False
        self.failed_subtest = False
        self._altered: list[Stored] = []
        self.item.config.pluginmanager.register(self)
        _hurry()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.failed_subtest |= report.failed

    def investigate(self, budget: float, surroundings: Callable[[Stored], Surroundings]) -> dict[str, Any]:
        """Returns the test's status, and its checks by the index of their answer in the memory."""
        start = time.monotonic()
        self.limit = budget
        for stored in self.free:
            for empty in stored.caches:
                empty()
            self.replay.watch(stored)
        self._altered = [stored for stored in self.own if stored.counts]
        complaint = self._complaint(self.fixtures.plain if self.free else ())
        used = {stored.key: stored for stored in [*self.replay.used.values(), *self.own] if stored not in self.apart}
        probes = [Probe(stored, surroundings(stored)) for stored in used.values() if stored.counts]
        finished = False
        if probes and not complaint:
            self.limit = min(budget, max(_LEAST_LIMIT, _SLOWEST_FACTOR * (time.monotonic() - start)))
            finished = self._search((probe.first_look() for probe in probes), start + budget)
            complaint = self._complaint(())
        sampled = not finished or self.too_slow or any(probe.sampled for probe in probes)
        return {
            "status": "unstable" if complaint else "sampled" if sampled else "complete",
            "reason": complaint,
            "checks": {self.memory.answers.index(probe.stored): [] if complaint else probe.checks for probe in probes},
        }

    def _complaint(self, renewed: Iterable[object]) -> str:
        """Says why the test does not pass on unaltered answers, if it does not."""
        slow_before, self.too_slow = self.too_slow, False
        failure = self._run(None, renewed)
        too_slow, self.too_slow = self.too_slow, slow_before
        if too_slow:
            return f"a rerun takes more than {self.limit:.3g} s"
        if self.replay.unanswered:
            return "a rerun asks Batfish what the first run did not"
        return f"a rerun fails at {failure}" if failure else ""

    def _search(self, searches: Iterable[Search[Any]], deadline: float) -> bool:
        """Gives the searches a trial each in turn, so that a budget cuts all of them short alike.

        One that ends may return more.
        """
        waiting: collections.deque[tuple[Search[Any], str | None]] = collections.deque((s, None) for s in searches)
        while waiting and time.monotonic() < deadline:
            search, failure = waiting.popleft()
            try:
                alteration = search.send(failure)
            except StopIteration as end:
                waiting.extend((more, None) for more in end.value or ())
                continue
            waiting.append((search, self._run(alteration)))
        return not waiting

    def _run(self, alteration: Alteration | None, renewed: Iterable[object] = ()) -> str | None:
        """Returns where the test fails. It returns None if it passes, is skipped or comes to no verdict."""
        self.replay.alteration = alteration
        self.replay.unanswered = self.failed_subtest = False
        now = [s for s in self.memory.answers if alteration and s.key == alteration.stored.key and s.counts]
        changed, self._altered = {*self._altered, *now}, now
        owners = {*renewed, *(stored.owner for stored in changed)}
        if any(stored.owner is None or stored.caches for stored in changed):
            owners |= self.fixtures.plain  # any of them may have read it
        for stored in changed:
            self.replay.refill(stored)
        error = self._call(owners)
        self.too_slow |= isinstance(error, _TooSlow)
        no_verdict = isinstance(error, _TooSlow | pytest.skip.Exception | pytest.xfail.Exception | unittest.SkipTest)
        if no_verdict or self.replay.unanswered or not (error or self.failed_subtest):
            return None
        return self._place(error)

    def _call(self, owners: set[object]) -> BaseException | None:
        for session, (network, snapshot) in self.places.items():
            session.network, session.snapshot = network, snapshot
        signal.signal(signal.SIGALRM, _give_up)
        try:
            try:
                signal.setitimer(signal.ITIMER_REAL, self.limit)
                self.fixtures.renew(owners)
                if self.calls_body:
                    self.item.ihook.pytest_runtest_call(item=self.item)
            finally:
                signal.setitimer(signal.ITIMER_REAL, 0)
        except BaseException as error:
            return error
        # A unittest case hands its failures to pytest, and raises none.
        failures = vars(self.item).pop("_excinfo", None)
        return failures[0].value if failures else None

    def _place(self, error: BaseException | None) -> str:
        """Returns the last line of the suite's own on the way to an error."""
        root = str(self.item.config.rootpath) + os.sep
        path, line, _ = self.item.location
        place = f"{path}:{(line or 0) + 1}"
        for frame, line in traceback.walk_tb(error.__traceback__ if error else None):
            file = frame.f_code.co_filename
            if is_of_suite(file, root):
                place = f"{file.removeprefix(root)}:{line}"
        return place


def _give_up(*_: object) -> None:
    raise _TooSlow


def _hurry() -> None:
    """Leaves out work whose results nobody will see."""
    from _pytest.assertion import rewrite

    sys.settrace(None)
    _recorder.running.clear()
    # Explaining a failed assertion prints its frames, which takes longer than most tests.
    rewrite._saferepr = lambda obj: ""
    rewrite._call_reprcompare = lambda *_, **__: ""
