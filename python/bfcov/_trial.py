"""pytest's side of a run that bfcov mutate has started. internal/trial/plugin.go is the other."""

import argparse
import contextlib
import gc
import json
import os
import re
import time
import zipfile
from collections.abc import Generator
from pathlib import Path, PurePosixPath
from typing import Any

import pytest

from . import _hooks

_NAME = "bfcov-trial"
#: Reruns only serve to put tests in order here, so a sample will do.
_BUDGET = 2.0
#: What pytest-timeout and pytest-xdist say of a test that gave no verdict.
_NO_VERDICT = {"timeout": r"Failed: Timeout\b", "error": r"worker '\w+' crashed while running"}


def start(config: pytest.Config, options: argparse.Namespace) -> None:
    folder = os.environ.get("BFCOV_TRIAL")
    if folder and not is_on(config):
        config.pluginmanager.register(_Trial(config, options, Path(folder)), _NAME)


def is_on(config: pytest.Config) -> bool:
    return config.pluginmanager.has_plugin(_NAME)


def overrule(config: pytest.Config, options: argparse.Namespace) -> None:
    """Measures only what the trial asks for. A coverage gate that a mutant misses is no test that notices it."""
    trial: Any = config.pluginmanager.get_plugin(_NAME)
    if trial:
        options.bfcov = bool(trial.plan["measure"])
        options.bfcov_checked = trial.plan["measure"] == "checked" and hasattr(os, "fork")
        options.bfcov_out = str(trial.folder / "report") if options.bfcov else None
        options.bfcov_budget = _BUDGET
        options.bfcov_fail_under = options.bfcov_fail_under_checked = options.bfcov_url = None


def _fork_for_each_run(options: argparse.Namespace) -> None:
    """Returns in a new process each time that bfcov asks for a run, so that the slow imports are done only once."""
    offered = os.environ.pop("BFCOV_TRIAL_PIPES", "")
    # A plugin of the suite's own has been imported by now, and may have read the snapshot.
    has_own_plugins = os.environ.get("PYTEST_PLUGINS") or any(not name.startswith("no:") for name in options.plugins)
    if not offered or has_own_plugins:
        return
    requests, statuses = map(int, offered.split(","))
    gc.freeze()  # or each run would copy the imported objects, to collect none of them
    while child := os.fork():
        _, status = os.waitpid(child, 0)
        with contextlib.suppress(OSError):  # bfcov has gone
            os.write(statuses, b"%d\n" % os.waitstatus_to_exitcode(status))
        if not os.read(requests, 1):
            os._exit(0)
    os.close(requests)
    os.close(statuses)


class _Impatient:
    """Stands for the module time where Pybatfish waits for Batfish. Those waits are most of a small suite's time."""

    def __getattr__(self, name: str) -> Any:
        return getattr(time, name)

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds / 8)


def _poll_sooner() -> None:
    from pybatfish.client import workhelper

    workhelper.time = _Impatient()


def _lost_connection(error: BaseException | None) -> bool:
    import requests

    kinds = (ConnectionError, requests.ConnectionError, requests.Timeout, requests.exceptions.RetryError)
    seen = set()
    while error and id(error) not in seen and not isinstance(error, kinds):
        seen.add(id(error))
        error = error.__cause__ or error.__context__
    return isinstance(error, kinds)


class _Trial(_hooks.Observer):
    """Runs the tests in the planned order, and leaves a record of what happened in this process."""

    def __init__(self, config: pytest.Config, options: argparse.Namespace, folder: Path) -> None:
        _hooks.observe(self)
        _poll_sooner()
        _fork_for_each_run(options)
        self.folder = folder
        self.plan = json.loads((folder / "plan.json").read_bytes())
        self.record: dict[str, Any] = {
            "ran": [],
            "failed": [],
            "uploaded": [],
            "trouble": "collection-error",  # until a session has started
        }
        config.add_cleanup(self._write)

    def _write(self) -> None:
        _hooks.forget(self)
        (self.folder / f"record-{os.getpid()}-{id(self)}.json").write_text(json.dumps(self.record), encoding="utf-8")

    def _note(self, trouble: str) -> None:
        self.record["trouble"] = self.record["trouble"] or trouble

    def loading(self, archive: Any) -> None:
        with contextlib.suppress(OSError, AttributeError, ValueError, zipfile.BadZipFile):
            position = archive.tell()
            try:
                files = [info for info in zipfile.ZipFile(archive).infolist() if not info.is_dir()]
            finally:
                archive.seek(position)
            self.record["uploaded"] += [f"{PurePosixPath(info.filename).name} {info.CRC}" for info in files]

    @pytest.hookimpl(tryfirst=True)
    def pytest_configure(self, config: pytest.Config) -> None:
        config.option.maxfail = 1

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        self.record["trouble"] = ""

    @pytest.hookimpl(hookwrapper=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> Generator[None, None, None]:
        yield
        rank = {name: i for i, name in enumerate(self.plan["first"] or [])}
        items.sort(key=lambda item: rank.get(item.nodeid, len(rank)))

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._note("collection-error")

    def pytest_exception_interact(self, call: pytest.CallInfo[Any]) -> None:
        if call.excinfo and _lost_connection(call.excinfo.value):
            self.record["trouble"] = "batfish-gone"

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "setup":
            self.record["ran"].append(report.nodeid)
        if not report.failed:
            return
        self.record["failed"].append(report.nodeid)
        for trouble, pattern in _NO_VERDICT.items():
            if re.search(pattern, report.longreprtext):
                self._note(trouble)

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        # pytest-xdist stops at the first failure by interrupting itself.
        ended_well = session.exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        if not ended_well and not self.record["failed"] and not hasattr(session.config, "workerinput"):
            self._note("error")
