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
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import fattree
import requests
from pybatfish.client.session import Session
from workloads import WORKLOADS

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

    def median(self, *flags: str) -> Figures:
        """Short runs vary the most, so they are made three times."""
        return sorted((self.report(*flags) for _ in range(3)), key=lambda figures: figures.seconds)[1]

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
    def daemon(self) -> Iterator[str]:
        data = tempfile.mkdtemp(dir=self.folder)
        command = [
            self.binary,
            "serve",
            f"--batfish={self.batfish}",
            f"--network={NETWORK}",
            "--listen=127.0.0.1:0",
            f"--data={data}",
        ]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            assert process.stderr
            try:
                yield f"http://{json.loads(process.stderr.readline())['address']}/v1/networks/{NETWORK}/snapshots/ours/coverage"
            finally:
                process.terminate()

    def default(self, k: int) -> None:
        work, snapshot = f"k={k}, default route", self.fat_tree(k)
        peer = self.netcov(work, snapshot, "default route")
        self.load(snapshot)
        WORKLOADS["default route"](self.bf)
        show(work, "report", self.median(), peer)

    def suite(self, k: int) -> None:
        work, snapshot = f"k={k}, suite", self.fat_tree(k)
        peer = self.netcov(work, snapshot, "suite")
        self.load(snapshot)
        with self.daemon() as coverage:
            WORKLOADS["suite"](self.bf)
            start = time.monotonic()
            requests.get(coverage).raise_for_status()
            show(work, "daemon, from the last test", Figures(time.monotonic() - start), peer)
        show(work, "report", self.median(), peer)
        self.report("--record=recording")
        show(work, "report --replay", self.median("--replay=recording"), peer)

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
