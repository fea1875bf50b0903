"""Tells the recorder who is asking, which tests rely on that, and how each ended."""

from collections.abc import Generator
from typing import Any

import pytest

from ._recorder import Asker, Recorder


class Tracker:
    """A pytest plugin."""

    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.outcomes = recorder.outcomes
        #: The latest set-up of each fixture by its name, and each import by its collector.
        self.fixtures: dict[str, Asker] = {}
        self.imports: dict[str, Asker] = {}
        self.failed_subtests: set[str] = set()

    @pytest.hookimpl(hookwrapper=True)
    def pytest_make_collect_report(self, collector: pytest.Collector) -> Generator[None, Any, None]:
        asker = self.imports.setdefault(collector.nodeid, Asker("collection"))
        with self.recorder.on_behalf_of(asker):
            outcome = yield
        if not outcome.excinfo and outcome.get_result().skipped:
            asker.users.add(collector.nodeid)
            self.outcomes[collector.nodeid] = "skipped"

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, Any, None]:
        for asker in [self.recorder.collection, *(self.imports.get(node.nodeid) for node in item.listchain())]:
            if asker:
                asker.users.add(item.nodeid)
        with self.recorder.on_behalf_of(Asker(item.nodeid)):
            yield

    @pytest.hookimpl(hookwrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Generator[None, Any, None]:
        self.fixtures[fixturedef.argname] = Asker(f"fixture {fixturedef.argname}")
        with self.recorder.on_behalf_of(self.fixtures[fixturedef.argname]):
            yield

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> None:
        # A request also knows the fixtures that a test got by name.
        for name in getattr(getattr(item, "_request", None) or item, "fixturenames", ()):
            if name in self.fixtures:
                self.fixtures[name].users.add(item.nodeid)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        # A test that may fail without failing the run vouches for nothing, even if it passes.
        skipped = report.skipped or hasattr(report, "wasxfail")
        if hasattr(report, "context"):
            self._end_subtest(report, skipped)
        elif report.nodeid in self.failed_subtests:
            return
        elif skipped:
            self.outcomes[report.nodeid] = "skipped"
        elif report.when == "call":
            self.outcomes[report.nodeid] = "passed" if report.passed else "failed"
        elif report.failed and self.outcomes.get(report.nodeid) != "failed":
            self.outcomes[report.nodeid] = "error"

    def _end_subtest(self, report: pytest.TestReport, skipped: bool) -> None:
        """A skipped subtest takes back what its test has asked since the one before."""
        if report.failed:
            self.failed_subtests.add(report.nodeid)
            self.outcomes[report.nodeid] = "failed"
        if self.recorder.asker.name == report.nodeid:
            self.recorder.asker.skipped = skipped
            self.recorder.asker = Asker(report.nodeid)
