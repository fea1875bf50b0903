"""The pytest plugin."""

import argparse
import os
import shutil
from pathlib import Path
from typing import Any

import pytest

from . import _binary, _hooks, _parts, _recorder, _settings, _stale, _trial
from ._checked.plugin import Checker
from ._tracker import Tracker

_NAME = "bfcov-run"
_LARGEST_BUDGET = 24 * 3600
#: With any of these options pytest runs no test.
_NO_RUN = (
    "collectonly",
    "help",
    "version",
    "markers",
    "showfixtures",
    "show_fixtures_per_test",
    "setupplan",
    "cacheshow",
)


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("bfcov", "coverage of network configurations")
    group.addoption("--bfcov", action="store_true", help="report which configuration lines the tests exercise")
    group.addoption("--bfcov-out", metavar="DIR", help="folder for the report (default: bfcov-report)")
    group.addoption("--bfcov-fail-under", metavar="N", type=float, help="fail if coverage is below N percent")
    group.addoption("--bfcov-checked", action="store_true", help="rerun tests to find the lines that they would miss")
    group.addoption(
        "--bfcov-fail-under-checked", metavar="N", type=float, help="fail if under N percent of lines are checked"
    )
    group.addoption(
        "--bfcov-budget", metavar="SECONDS", type=float, default=10.0, help="time for one test's reruns (default: 10)"
    )
    group.addoption("--bfcov-url", metavar="DAEMON", help="have this bfcov daemon compute the coverage")


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    """A conftest.py may ask questions while it is imported."""
    _trial.start(early_config, early_config.known_args_namespace)
    _start(early_config, early_config.known_args_namespace)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "bfcov_no_rerun: with --bfcov-checked, run this test only once")
    _trial.start(config, config.option)
    _start(config, config.option)
    idle = [f"--bfcov-{name}" for name in ("out", "url") if config.getoption(f"bfcov_{name}")]
    if idle and not config.pluginmanager.has_plugin(_NAME) and _runs_tests(config.option):
        config.pluginmanager.register(_Idle(idle, _load_settings(config, config.option).strict))


def _runs_tests(options: argparse.Namespace) -> bool:
    return not any(getattr(options, name, None) for name in _NO_RUN)


def _gates(options: argparse.Namespace) -> dict[str, float]:
    """Returns the limits that were given, by the binary's names for them."""
    limits = {"fail-under": options.bfcov_fail_under, "fail-under-checked": options.bfcov_fail_under_checked}
    return {name: limit for name, limit in limits.items() if limit is not None}


def _reruns(options: argparse.Namespace) -> bool:
    return bool(options.bfcov_checked) or options.bfcov_fail_under_checked is not None


def _start(config: pytest.Config, options: argparse.Namespace) -> None:
    _trial.overrule(config, options)
    gates = _gates(options)
    for name, limit in gates.items():
        if not 0 <= limit <= 100:
            raise pytest.UsageError(f"--bfcov-{name} is {limit}, and must be from 0 to 100")
    if not 0 < options.bfcov_budget <= _LARGEST_BUDGET:
        raise pytest.UsageError(f"--bfcov-budget is {options.bfcov_budget}, and must be over 0 and at most a day")
    if _reruns(options) and not hasattr(os, "fork"):
        raise pytest.UsageError("--bfcov-checked needs a system that can fork, such as Linux, macOS or WSL")
    # A gate that did nothing for want of --bfcov would pass every change.
    wanted = options.bfcov or options.bfcov_checked or gates
    if wanted and _runs_tests(options) and not config.pluginmanager.has_plugin(_NAME):
        config.pluginmanager.register(_Plugin(config, options), _NAME)


def _load_settings(config: pytest.Config, options: argparse.Namespace) -> _settings.Settings:
    cwd = config.invocation_params.dir
    suites = [cwd / argument.partition("::")[0] for argument in options.file_or_dir or []]
    elsewhere = [*filter(os.path.exists, suites), config.rootpath]
    return _settings.load(cwd, elsewhere, options.bfcov_out, _gates(options))


def _fail(session: pytest.Session) -> None:
    if session.exitstatus == pytest.ExitCode.OK and not _trial.is_on(session.config):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


class _Idle:
    """Says that some options do nothing. They may stand in addopts, for the runs that do have --bfcov."""

    def __init__(self, options: list[str], strict: bool) -> None:
        self.options, self.strict = options, strict

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self.strict:
            _fail(session)

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        for option in self.options:
            verdict = "FAIL with strict:" if self.strict else "bfcov: warning:"
            terminalreporter.write_line(f"{verdict} {option} does nothing without --bfcov", yellow=True)


class _Plugin:
    """Under pytest-xdist each worker has one that records, and the controller has one that reports."""

    def __init__(self, config: pytest.Config, options: argparse.Namespace) -> None:
        self.config = config
        self.settings = _load_settings(config, options)
        self.recorder = _recorder.Recorder(self.settings.folder, options.bfcov_url)
        self.is_worker = False
        self.summary: list[str] = []
        self.warnings: list[str] = []
        self.failures: list[str] = []
        config.pluginmanager.register(Tracker(self.recorder))
        config.add_cleanup(self._close)
        self.checker: Checker | None = None
        self._start_reruns(options)
        _recorder.running.append(self.recorder)
        _hooks.observe(self.recorder)
        self._remove_stale_report()

    def _start_reruns(self, options: argparse.Namespace) -> None:
        if _reruns(options) and not self.checker:
            self.checker = Checker(self.recorder, options.bfcov_budget)
            self.config.pluginmanager.register(self.checker)

    def _remove_stale_report(self) -> None:
        try:
            _stale.remove(self.settings.out)
        except OSError as error:
            self.recorder.errors.append(f"cannot remove the earlier report: {error}")

    def _close(self) -> None:
        _hooks.forget(self.recorder)
        _recorder.running.remove(self.recorder)
        if not self.is_worker:
            shutil.rmtree(self.recorder.parts, ignore_errors=True)

    def pytest_sessionstart(self) -> None:
        worker_input = getattr(self.config, "workerinput", None)
        if worker_input:
            self.is_worker = True
            self.recorder.hand_over(Path(worker_input["bfcov"]))
        # A conftest.py may have set options since the start.
        _trial.overrule(self.config, self.config.option)
        self._start_reruns(self.config.option)
        settings = _load_settings(self.config, self.config.option)
        moved, self.settings = settings.out != self.settings.out, settings
        self.recorder.cwd, self.recorder.daemon = settings.folder, self.config.getoption("bfcov_url")
        if moved:
            self._remove_stale_report()

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["bfcov"] = str(self.recorder.parts)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        crashed = ["an xdist worker ended before it reported its coverage"]
        errors, warnings = getattr(node, "workeroutput", {}).get("bfcov", (crashed, []))
        self.recorder.errors += errors
        self.recorder.warnings += warnings

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if session.exitstatus == pytest.ExitCode.INTERRUPTED and not session.shouldstop:
            return  # after Ctrl-C nobody wants to wait for a report
        self.recorder.finish()
        if self.is_worker:
            self.config.workeroutput["bfcov"] = (self.recorder.errors, self.recorder.warnings)  # type: ignore[attr-defined]
            return
        try:
            self._report()
        except Exception as error:
            self.recorder.errors.append(str(error))
        if self._gated() and (self.recorder.errors or not self.summary):
            given = (f"--bfcov-{name}" for name, limit in _gates(self.config.option).items() if limit)
            gate = next(given, "a gate in the settings")
            self.failures.append(f"{gate} cannot be checked without the whole coverage")
        if self.failures:
            _fail(session)

    def _gated(self) -> bool:
        file = self.settings.file
        # What the binary refuses in the settings may be a misspelt gate.
        refused = file is not None and any(f"{file.name}:" in error for error in self.recorder.errors)
        return self.settings.gated or refused

    def _report(self) -> None:
        recorder = self.recorder
        groups = _parts.group(recorder.parts, recorder.outcomes, recorder.errors, recorder.warnings)
        flags = [f"--{name}={limit}" for name, limit in _gates(self.config.option).items()]
        if _trial.is_on(self.config):
            flags.append("--format=json")
        if len(groups) > 1:
            _stale.note_subfolders(self.settings.out, groups)
        for name, folders in groups.items():
            out = self.settings.out / (name if len(groups) > 1 else "")
            output = _binary.run(["merge", f"--out={out}", *flags, *map(str, folders)], self.settings.folder)
            if len(groups) > 1:
                self.summary += ["", f"Snapshot {name}"]
            self.summary += [*output.summary.splitlines(), "", f"Coverage written to {self._shown(out)}"]
            self.warnings += output.warnings
            self.failures += output.missed_gates

    def _shown(self, path: Path) -> Path:
        cwd = self.config.invocation_params.dir
        return path.relative_to(cwd) if path.is_relative_to(cwd) else path

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        terminalreporter.write_sep("-", "bfcov: configuration coverage")
        for line in self.summary:
            terminalreporter.write_line(line)
        if not self.summary and not self.recorder.errors:
            terminalreporter.write_line("No questions to Batfish were traced, so there is no coverage to report.")
        for warning in dict.fromkeys(self.warnings):
            terminalreporter.write_line(f"bfcov: warning: {warning}", yellow=True)
        for error in self.recorder.errors:
            terminalreporter.write_line(f"bfcov failed, so coverage is incomplete: {error}", yellow=True)
        for failure in self.failures:
            terminalreporter.write_line(f"FAIL {failure}", red=True, bold=True)
