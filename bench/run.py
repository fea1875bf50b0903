"""Benchmarks bfcov against a live Batfish, and prints a Markdown table. See docs/performance.md."""

import argparse
import json
import logging
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import fattree
import requests
from pybatfish.client.session import Session
from workloads import WORKLOADS, aggregate

HERE = Path(__file__).parent
NETWORK = "bfcov-bench"
TIMINGS = re.compile(r"([\d.]+) s waiting for Batfish.*; (\d+) questions, (\d+) rows, (\d+) graph nodes")
HEADINGS = [
    "Work",
    "Tool",
    "Seconds",
    "Waiting for Batfish",
    "CPU seconds",
    "Questions",
    "Rows",
    "Graph nodes",
    "Peak MiB",
    "Against NetCov",
]


@dataclass
class Figures:
    seconds: float
    waiting: float | None = None
    cpu: float | None = None
    questions: int | None = None
    rows: int | None = None
    nodes: int | None = None
    peak: float | None = None


def show(work: str, tool: str, figures: Figures, peer: Figures | None = None) -> None:
    cells = [
        "" if value is None else f"{value:,.{2 if value < 100 and isinstance(value, float) else 0}f}"
        for value in vars(figures).values()
    ]
    print(
        "|", " | ".join([work, tool, *cells, f"{peer.seconds / figures.seconds:.1f}x" if peer else ""]), "|", flush=True
    )


class Bench:
    def __init__(self, batfish: str, peer: str | None, folder: Path) -> None:
        self.batfish, self.peer, self.folder = batfish, peer, folder
        self.binary = str(folder / "bfcov")
        subprocess.run(["go", "build", "-o", self.binary, "./cmd/bfcov"], cwd=HERE.parent, check=True)
        self.address = urlsplit(batfish)
        self.bf = Session(host=self.address.hostname, port_v2=self.address.port)
        self.bf.set_network(NETWORK)

    def fat_tree(self, k: int) -> Path:
        fattree.write(k, self.folder / f"k{k}")
        return self.folder / f"k{k}"

    def load(self, snapshot: Path) -> None:
        self.bf.init_snapshot(str(snapshot), name="ours", overwrite=True)
        self.bf.generate_dataplane()

    def report(self, *flags: str) -> Figures:
        command = [
            self.binary,
            "report",
            "--timings",
            f"--batfish={self.batfish}",
            f"--network={NETWORK}",
            "--snapshot=ours",
            *flags,
        ]
        start = time.monotonic()
        with subprocess.Popen(
            command, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        ) as process:
            assert process.stderr
            log = process.stderr.read()
            usage = os.wait4(process.pid, 0)[2]
        seconds = time.monotonic() - start
        timings = TIMINGS.search(log)
        if not timings or json.loads((self.folder / "bfcov-report/coverage.json").read_bytes())["gaps"]:
            raise SystemExit(f"bfcov failed or left gaps:\n{log}")
        questions, rows, nodes = map(int, timings.groups()[1:])
        return Figures(
            seconds, float(timings[1]), usage.ru_utime + usage.ru_stime, questions, rows, nodes, usage.ru_maxrss / 1024
        )

    def netcov(self, work: str, snapshot: Path, workload: str) -> Figures | None:
        if not self.peer:
            return None
        command = [
            self.peer,
            "-B",
            str(HERE / "peer.py"),
            str(self.address.hostname),
            str(self.address.port),
            str(snapshot),
            workload,
        ]
        figures = Figures(**json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))
        self.bf.delete_snapshot("peer")
        show(work, "NetCov", figures)
        return figures

    @contextmanager
    def daemon(self, *flags: str) -> Iterator[str]:
        data = tempfile.mkdtemp(dir=self.folder)
        command = [
            self.binary,
            "serve",
            f"--batfish={self.batfish}",
            f"--network={NETWORK}",
            "--listen=127.0.0.1:0",
            f"--data={data}",
            *flags,
        ]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            assert process.stderr
            try:
                yield f"http://{json.loads(process.stderr.readline())['address']}/v1/networks/{NETWORK}/snapshots"
            finally:
                process.terminate()

    def compare(self, work: str, snapshot: Path, workload: str, tools: dict[str, Callable[[], Figures]]) -> None:
        """Shows the median of five runs. NetCov runs among them, since a machine's speed drifts."""
        rounds = [[run() for run in tools.values()] for _ in range(2)]
        peer = self.netcov(work, snapshot, workload)
        rounds += [[run() for run in tools.values()] for _ in range(3)]
        for tool, runs in zip(tools, zip(*rounds, strict=True), strict=True):
            fastest, _, median, _, slowest = sorted(runs, key=lambda figures: figures.seconds)
            show(work, f"{tool} ({fastest.seconds:.1f} to {slowest.seconds:.1f} s)", median, peer)

    def default(self, k: int) -> None:
        snapshot = self.fat_tree(k)
        self.load(snapshot)
        WORKLOADS["default route"](self.bf)
        self.compare(f"k={k}, default route", snapshot, "default route", {"report": self.report})

    def after_last_test(self) -> Figures:
        """Lets a new daemon save the suite's answers, as it would during the tests, and asks the last again."""
        with self.daemon("--quiet=1h") as snapshots:
            while not any(s["questions"] for s in requests.get(snapshots).json().get("snapshots", [])):
                time.sleep(0.2)
            aggregate(self.bf)
            start = time.monotonic()
            requests.get(f"{snapshots}/ours/coverage").raise_for_status()
            return Figures(time.monotonic() - start)

    def suite(self, k: int) -> None:
        snapshot = self.fat_tree(k)
        self.load(snapshot)
        WORKLOADS["suite"](self.bf)
        self.report("--record=recording")
        tools = {
            "daemon, from the last test": self.after_last_test,
            "report": self.report,
            "report --replay": lambda: self.report("--replay=recording"),
        }
        self.compare(f"k={k}, suite", snapshot, "suite", tools)

    def overhead(self, k: int) -> None:
        """Times the suite itself, in turn without and with the daemon."""

        def seconds() -> float:
            self.load(self.fat_tree(k))
            start = time.monotonic()
            WORKLOADS["suite"](self.bf)
            return time.monotonic() - start

        seconds()  # warms Batfish up
        alone, watched = [], []
        for _ in range(3):
            alone.append(seconds())
            with self.daemon():
                watched.append(seconds())
        show(f"k={k}, the suite's own time", "no daemon, median of 3", Figures(statistics.median(alone)))
        show(f"k={k}, the suite's own time", "daemon, median of 3", Figures(statistics.median(watched)))

    def routes(self, name: str, snapshot: Path) -> None:
        self.load(snapshot)
        for workload in ("default route", "every route") if name.startswith("k=") else ("every route",):
            WORKLOADS[workload](self.bf)
            show(f"{name}, {workload}", "report", self.report())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--batfish", default="http://127.0.0.1:9996")
    parser.add_argument("--peer", metavar="PYTHON", help="an interpreter that has NetCov")
    parser.add_argument(
        "works",
        nargs="*",
        default=["default:12", "suite:12", "overhead:8"],
        help="default:K, suite:K, overhead:K or routes:K on a fat-tree, or routes:DIR on any snapshot",
    )
    options = parser.parse_args()
    logging.getLogger("pybatfish").setLevel(logging.ERROR)
    print("|", " | ".join(HEADINGS), "|\n|---|---" + "|--:" * (len(HEADINGS) - 2) + "|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.batfish, options.peer, Path(folder))
        try:
            for work in options.works:
                kind, _, target = work.partition(":")
                if kind != "routes":
                    {"default": bench.default, "suite": bench.suite, "overhead": bench.overhead}[kind](int(target))
                elif target.isdigit():
                    bench.routes(f"k={target}", bench.fat_tree(int(target)))
                else:
                    bench.routes(Path(target).name, Path(target))
        finally:
            bench.bf.delete_network(NETWORK)


if __name__ == "__main__":
    main()
