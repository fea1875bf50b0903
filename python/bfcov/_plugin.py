"""The pytest plugin."""

import shutil
import tempfile
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

from . import _binary, _hooks, _parts, _recorder


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("bfcov", "coverage of network configurations")
    group.addoption("--bfcov", action="store_true", help="report which configuration lines the tests exercise")
    group.addoption("--bfcov-out", metavar="DIR", help="folder for the report (default: bfcov-report)")
    group.addoption("--bfcov-fail-under", metavar="N", type=float, help="fail if coverage is below N percent")
    group.addoption("--bfcov-url", metavar="DAEMON", help="have this bfcov daemon compute the coverage")


def pytest_configure(config: pytest.Config) -> None:
    limit = config.getoption("bfcov_fail_under")
    if limit is not None and not 0 <= limit <= 100:
        raise pytest.UsageError(f"--bfcov-fail-under is {limit}, and must be from 0 to 100")
    # A gate that did nothing for want of --bfcov would pass every change.
    if (config.getoption("bfcov") or limit is not None) and not config.getoption("collectonly"):
        config.pluginmanager.register(_Plugin(config), "bfcov-run")


class _Plugin:
    """Under pytest-xdist each worker has one that records, and the controller has one that reports."""

    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        self.worker_input = getattr(config, "workerinput", None)
        parts = Path(self.worker_input["bfcov"] if self.worker_input else tempfile.mkdtemp(prefix="bfcov-"))
        self.recorder = _recorder.Recorder(parts, config.invocation_params.dir, config.getoption("bfcov_url"))
        self.outcomes = self.recorder.outcomes
        self.summary: list[str] = []
        self.failures: list[str] = []
        _recorder.running.append(self.recorder)
        _hooks.observe(self.recorder)

    def pytest_unconfigure(self) -> None:
        _hooks.forget(self.recorder)
        _recorder.running.remove(self.recorder)
        if not self.worker_input:
            shutil.rmtree(self.recorder.parts, ignore_errors=True)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["bfcov"] = str(self.recorder.parts)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        crashed = ["an xdist worker ended before it reported its coverage"]
        self.recorder.errors += getattr(node, "workeroutput", {}).get("bfcov", crashed)

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, Any, None]:
        with self.recorder.on_behalf_of(item.nodeid):
            yield

    @pytest.hookimpl(hookwrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Generator[None, Any, None]:
        with self.recorder.on_behalf_of(f"fixture {fixturedef.argname}"):
            yield

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call" or report.skipped:
            self.outcomes[report.nodeid] = report.outcome
        elif report.failed and self.outcomes.get(report.nodeid) != "failed":
            self.outcomes[report.nodeid] = "error"

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if session.exitstatus == pytest.ExitCode.INTERRUPTED and not session.shouldstop:
            return  # after Ctrl-C nobody wants to wait for a report
        self.recorder.finish()
        if self.worker_input:
            self.config.workeroutput["bfcov"] = self.recorder.errors  # type: ignore[attr-defined]
            return
        try:
            self._report()
        except Exception as error:
            self.recorder.errors.append(str(error))
        if self.config.getoption("bfcov_fail_under") and (self.recorder.errors or not self.summary):
            self.failures.append("--bfcov-fail-under cannot be checked without the whole coverage")
        if self.failures and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _report(self) -> None:
        groups = _parts.group(self.recorder.parts, self.outcomes, self.recorder.errors)
        limit = self.config.getoption("bfcov_fail_under")
        for name, folders in groups.items():
            out = Path(self.config.getoption("bfcov_out") or "bfcov-report", name if len(groups) > 1 else "")
            gate = [] if limit is None else [f"--fail-under={limit}"]
            output = _binary.run(["merge", f"--out={out}", *gate, *map(str, folders)], self.recorder.cwd)
            if len(groups) > 1:
                self.summary += ["", f"Snapshot {name}"]
            self.summary += [*output.summary.splitlines(), "", f"Coverage written to {out}"]
            self.failures += output.missed_gates

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        terminalreporter.write_sep("-", "bfcov: configuration coverage")
        for line in self.summary:
            terminalreporter.write_line(line)
        if not self.summary and not self.recorder.errors:
            terminalreporter.write_line("No questions to Batfish were traced, so there is no coverage to report.")
        for error in self.recorder.errors:
            terminalreporter.write_line(f"bfcov failed, so coverage is incomplete: {error}", yellow=True)
        for failure in self.failures:
            terminalreporter.write_line(f"FAIL {failure}", red=True, bold=True)
