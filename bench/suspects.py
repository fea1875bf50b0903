"""Measures how often a one-line fault is among the first five suspects. It needs a live Batfish.

bfcov mutate plants the faults, and runs this file on each: suspects.py judge SUITE CLEAN_DIR LOG.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import fattree

ROOT = Path(__file__).parents[1]
PYTEST = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
FAULTS = 20
TYPES = "acl-entry,aggregate,bgp-network,policy-clause,prefix-list,static-route,interface"


def changed_line(clean: Path, mutant: Path) -> tuple[str, int] | None:
    """Returns the mutant's changed line, unless it has none or is a deletion, which leaves nothing to suspect."""
    for original in sorted(clean.glob("configs/*")):
        path = f"configs/{original.name}"
        old, new = original.read_text().splitlines(), (mutant / path).read_text().splitlines()
        added = len(new) - len(old)  # a line that names the vendor
        for number, (was, now) in enumerate(zip(old, new[added:], strict=True), 1):
            if was != now:
                return (path, number + added) if now.strip() else None
    return None


def judge(suite: str, clean: str, log: str) -> None:
    fault = changed_line(Path(clean), Path(os.environ["BFCOV_SNAPSHOT_DIR"]))
    if len(Path(log).read_text().splitlines()) >= FAULTS:
        return
    with tempfile.TemporaryDirectory() as out:
        if not fault or not subprocess.run([*PYTEST, "--bfcov", f"--bfcov-out={out}"], cwd=suite).returncode:
            return
        document = json.loads(Path(out, "coverage.json").read_bytes())
    suspects = [document["elements"][suspect["element"]] for suspect in document["suspects"]]
    ranks = [i for i, e in enumerate(suspects, 1) if e["file"] == fault[0] and fault[1] in e["lines"]]
    with open(log, "a") as file:
        print(min(ranks, default=0), Path(suite).name, *fault, file=file)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        log, tree = Path(scratch, "log"), Path(scratch, "tree")
        log.touch()
        fattree.write(4, tree, wan_router=True)
        for name, clean in (("campus", ROOT / "examples/campus/snapshot"), ("datacentre", tree)):
            suite, env = ROOT / "examples" / name, {**os.environ, "BFCOV_SNAPSHOT_DIR": str(clean)}
            subprocess.run(PYTEST, cwd=suite, env=env, check=True, stdout=subprocess.DEVNULL)
            command = f"{sys.executable} -B {Path(__file__).resolve()} judge {suite} {clean} {log}"
            flags = [f"--network={name}", f"--type={TYPES}", f"--out={scratch}"]
            subprocess.run(
                [sys.executable, "-m", "bfcov", "mutate", *flags, "--run", command],
                cwd=suite,
                check=True,
                capture_output=True,
            )
        faults = log.read_text().splitlines()
    print("Rank (0 is not ranked), network, file and line:", *faults, sep="\n")
    hits = sum(0 < int(fault.split()[0]) <= 5 for fault in faults)
    print(f"{hits} of {len(faults)} faults are among the first five suspects")


if __name__ == "__main__":
    judge(*sys.argv[2:]) if sys.argv[1:] else main()
