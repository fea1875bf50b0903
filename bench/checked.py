"""Measures what --bfcov-checked adds to a suite's time and memory, on Linux. See docs/checked.md."""

import argparse
import contextlib
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

SAMPLE_SECONDS = 0.1


@dataclass
class Run:
    seconds: float
    #: The most that pytest and the processes under it held together, with shared pages counted once.
    peak_mib: float
    results: list[str]
    checked: str


def family(pid: int) -> Iterator[int]:
    yield pid
    with contextlib.suppress(OSError):  # it may have ended
        for thread in Path(f"/proc/{pid}/task").iterdir():
            for child in (thread / "children").read_text().split():
                yield from family(int(child))


def held_mib(pid: int) -> float:
    try:
        rollup = Path(f"/proc/{pid}/smaps_rollup").read_text()
    except OSError:
        return 0
    return sum(map(int, re.findall(r"^Pss: +(\d+)", rollup, flags=re.M))) / 1024


def measure(suite: Path, *flags: str) -> Run:
    command = [sys.executable, "-B", "-m", "pytest", "-q", "-rA", "--tb=no", "-p", "no:cacheprovider", *flags]
    peak = 0.0
    start = time.monotonic()
    with tempfile.TemporaryFile("w+") as log:
        with subprocess.Popen(command, cwd=suite, stdin=subprocess.DEVNULL, stdout=log, stderr=log) as process:
            while process.poll() is None:
                peak = max(peak, sum(map(held_mib, family(process.pid))))
                time.sleep(SAMPLE_SECONDS)
        seconds = time.monotonic() - start
        log.seek(0)
        output = log.read()
    results = re.findall(r"^(?:PASSED|FAILED|ERROR) \S+::\S+", output, flags=re.M)
    checked = re.search(r"^Checked lines: (\S+%)", output, flags=re.M)
    if not results or (flags and not checked):
        raise SystemExit(f"{suite} did not run as it should:\n{output}")
    return Run(seconds, peak, results, checked[1] if checked else "")


def compare(suite: Path, rounds: int) -> list[str]:
    """The two take turns, since a machine's speed drifts. A first run warms Batfish up."""
    expected = measure(suite).results
    plain, checked = [], []
    with tempfile.TemporaryDirectory() as out:
        for _ in range(rounds):
            plain.append(measure(suite))
            checked.append(measure(suite, "--bfcov-checked", f"--bfcov-out={out}"))
    if any(run.results != expected for run in plain + checked):
        raise SystemExit(f"the tests of {suite} do not always give the same results")
    cells = [suite.name, ", ".join(sorted({run.checked for run in checked}))]
    for figure in ("seconds", "peak_mib"):
        before, after = (statistics.median(getattr(run, figure) for run in runs) for runs in (plain, checked))
        cells += [f"{before:.1f}", f"{after:.1f}", f"{after / before:.2f}"]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="how many runs of each the median is of")
    parser.add_argument("suites", nargs="+", type=Path, help="folders in which pytest runs against a live Batfish")
    options = parser.parse_args()
    print("| Suite | Checked | Seconds, plain | With the flag | Times | Peak MiB, plain | With the flag | Times |")
    print("|---" + "|--:" * 7 + "|")
    for suite in options.suites:
        print("|", " | ".join(compare(suite.resolve(), options.rounds)), "|", flush=True)


if __name__ == "__main__":
    main()
