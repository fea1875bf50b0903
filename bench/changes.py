"""Holds bfcov mutate --git to undoing each change by hand, and times it. See docs/noticed.md."""

import argparse
import json
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PYTEST = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
OPPOSITES = {"permit": "deny", "deny": "permit", "accept": "reject", "reject": "accept"}
CHANGES_A_REQUEST = 6


@dataclass(frozen=True)
class Change:
    """The lines of a file from one index up to another were once something else."""

    file: str
    start: int
    end: int
    before: tuple[str, ...]

    def is_apart_from(self, other: "Change") -> bool:
        return self.file != other.file or self.start > other.end + 2 or other.start > self.end + 2

    def is_that_of(self, mutant: dict[str, Any]) -> bool:
        return mutant["file"] == self.file and any(self.start - 1 <= at <= self.end + 1 for at, _ in hunks_of(mutant))


def hunks_of(mutant: dict[str, Any]) -> list[tuple[int, int]]:
    """Returns the indexes at which each starts and ends in the file as it is."""
    found = re.findall(r"^@@ -\S+ \+(\d+),(\d+) @@$", "\n".join(mutant.get("diff", [])), flags=re.M)
    return [(int(line) - 1, int(line) - 1 + int(count)) for line, count in found]


def margin(line: str) -> int:
    return len(line) - len(line.lstrip())


def block_end(lines: list[str], start: int) -> int:
    end = start + 1
    while end < len(lines) and margin(lines[end]) > margin(lines[start]):
        end += 1
    return end + (lines[start].endswith("{") and end < len(lines))


def other_value(line: str, rng: random.Random) -> str:
    numbers = list(re.finditer(r"(?<=[ .:])(?!255\b|0\b)\d+\b(?!/)", line))
    if not numbers:
        return line
    number = rng.choice(numbers)
    return f"{line[: number.start()]}{int(number[0]) + rng.randint(1, 4)}{line[number.end() :]}"


def random_changes(suite: Path, rng: random.Random) -> Iterator[Change]:
    """Each leads to the files as they are, on which the suite passes."""
    files = {f"configs/{path.name}": path.read_text().splitlines() for path in (suite / "snapshot/configs").iterdir()}
    filler = re.compile(r"\s*($|[!#}]|end$|exit)")
    places = [(file, i) for file in sorted(files) for i, line in enumerate(files[file]) if not filler.match(line)]
    while True:
        file, i = rng.choice(places)
        line, end = files[file][i], block_end(files[file], i)
        flipped = re.sub("|".join(OPPOSITES), lambda word: OPPOSITES[word[0]], line, count=1)
        other = rng.choice([flipped, other_value(line, rng)])
        kind = rng.choice(["added", "changed", "changed", "removed"])
        if kind == "added":
            yield Change(file, i, end, ())
        elif other != line and kind == "changed" and (end == i + 1 or other == flipped):
            yield Change(file, i, i + 1, (other,))
        elif other != line and end == i + 1:
            yield Change(file, i, i, (other,))


def undo(tree: Path, changes: Sequence[Change]) -> None:
    for change in sorted(changes, key=lambda change: -change.start):
        path = tree / "snapshot" / change.file
        lines = path.read_text().splitlines()
        lines[change.start : change.end] = change.before
        path.write_text("\n".join(lines) + "\n")


@contextmanager
def copy_of(suite: Path, without: Sequence[Change] = ()) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as root:
        tree = shutil.copytree(suite, Path(root, "suite"), ignore=shutil.ignore_patterns(".git", "__pycache__"))
        undo(tree, without)
        yield tree


def passes(suite: Path, without: Sequence[Change] = (), test: str = "") -> bool:
    """Runs the suite, or in its place one test file."""
    with copy_of(suite, without) as tree:
        if test:
            (tree / "test_suggested.py").write_text(test)
        only = ["test_suggested.py"] if test else []
        return subprocess.run([*PYTEST, "-x", *only], cwd=tree, capture_output=True).returncode == 0


@contextmanager
def pull_request(suite: Path, changes: Sequence[Change]) -> Iterator[Path]:
    with copy_of(suite, changes) as tree:
        author = ["-c", "user.name=bench", "-c", "user.email=bench@example.com"]
        for step in (["init", "-q"], ["add", "-A"], [*author, "commit", "-qm", "before"]):
            subprocess.run(["git", *step], cwd=tree, check=True)
        shutil.copytree(suite / "snapshot", tree / "snapshot", dirs_exist_ok=True)
        yield tree


def mutate(tree: Path) -> list[dict[str, Any]]:
    command = [sys.executable, "-m", "bfcov", "mutate", "--git=HEAD", "--snapshot-dir=snapshot"]
    done = subprocess.run([*command, "--run", " ".join(PYTEST)], cwd=tree, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    result = json.loads((tree / "bfcov-report/mutants.json").read_text())
    return [*result["mutants"], *result["unjudged"], *result["left_out"]]


def apart(changes: Iterator[Change], count: int) -> list[Change]:
    chosen: list[Change] = []
    while len(chosen) < count:
        change = next(changes)
        if all(map(change.is_apart_from, chosen)):
            chosen.append(change)
    return chosen


def undone_by(mutant: dict[str, Any], changes: list[Change], mutants: list[dict[str, Any]]) -> list[Change]:
    """bfcov joins a new list with its user, and splits a new block by element."""
    its = [change for change in changes if change.is_that_of(mutant)]
    if any(not change.before and sum(map(change.is_that_of, mutants)) > 1 for change in its):
        return [Change(mutant["file"], start, end, ()) for start, end in hunks_of(mutant)]
    return its


def compare(suite: Path, undone: Sequence[Change], mutant: dict[str, Any]) -> list[str]:
    """Returns what to count a verdict as."""
    allowed = {"unnoticed", "same-model"} if passes(suite, undone) else {"noticed"}
    counts = [f"{mutant['verdict']}: {'agrees' if mutant['verdict'] in allowed else 'DIFFERS'}"]
    if mutant["verdict"] == "unnoticed":
        test = mutant.get("test", "")
        works = test and passes(suite, test=test) and not passes(suite, undone, test)
        kind = re.search(r"def (test_\w+)", test)
        counts.append(f"{kind[1] if kind else 'no test'}: {'notices' if works else 'FAILS'}")
    return counts


def agreement(suite: Path, options: argparse.Namespace) -> None:
    counts: Counter[str] = Counter()
    changes = random_changes(suite, random.Random(options.seed))
    for _ in range(options.requests):
        chosen = apart(changes, CHANGES_A_REQUEST)
        with pull_request(suite, chosen) as tree:
            mutants = mutate(tree)
        counts.update("no mutant: DIFFERS" for change in chosen if not any(map(change.is_that_of, mutants)))
        for mutant in mutants:
            undone = undone_by(mutant, chosen, mutants)
            found = compare(suite, undone, mutant)
            print(*undone, *found, flush=True)
            counts.update(found)
    for what, count in sorted(counts.items()):
        print(f"{count:4} {what}")


def seconds_of(task: Any, *args: Any) -> float:
    start = time.monotonic()
    task(*args)
    return time.monotonic() - start


def speed(suite: Path, options: argparse.Namespace) -> None:
    chosen: list[Change] = []
    for change in random_changes(suite, random.Random(options.seed)):
        is_one_line = change.end <= change.start + 1
        if is_one_line and all(map(change.is_apart_from, chosen)) and not passes(suite, [change]):
            chosen.append(change)
        if len(chosen) == 10:
            break
    whole, gate = [], []
    for _ in range(3):
        whole.append(10 * seconds_of(passes, suite))
        with pull_request(suite, chosen) as tree:
            gate.append(seconds_of(mutate, tree))
            result = json.loads((tree / "bfcov-report/mutants.json").read_text())
        if [mutant["verdict"] for mutant in result["mutants"]] != ["noticed"] * 10:
            raise SystemExit(f"not all ten were noticed: {result}")
    for name, runs in (("ten whole runs", whole), ("ten noticed changes", gate)):
        print(f"{name}: {statistics.median(runs):.1f} s ({min(runs):.1f} to {max(runs):.1f})")
    print(f"ratio: {statistics.median(gate) / statistics.median(whole):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=("agreement", "speed"))
    parser.add_argument("suite", type=Path, help="a folder with a pytest suite and the snapshot that it loads")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--requests", type=int, default=10, help=f"how many of {CHANGES_A_REQUEST} changes to try")
    options = parser.parse_args()
    {"agreement": agreement, "speed": speed}[options.measure](options.suite.resolve(), options)


if __name__ == "__main__":
    main()
