"""The table of Go statement coverage that scripts/test prints."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts" / "statements.py"


@pytest.fixture
def table(tmp_path):
    def run(blocks, *flags):
        profile = tmp_path / "profile"
        profile.write_text("".join(f"{line}\n" for line in ["mode: atomic", *blocks]))
        return subprocess.run([sys.executable, SCRIPT, *flags, profile], capture_output=True, text=True)

    return run


def package(name, covered, missed):
    return [f"bfcov/{name}/a.go:1.1,2.2 {covered} 7", f"bfcov/{name}/a.go:3.1,4.2 {missed} 0"]


def test_a_block_counts_once_if_any_test_binary_ran_it(table):
    another_binary = ["bfcov/ifg/a.go:1.1,2.2 2 0", "bfcov/ifg/a.go:3.1,4.2 1 0"]
    left_out = [*package("internal/playback/serve", 0, 50), *package("no/logic", 0, 0)]
    result = table([*package("ifg", 2, 1), *another_binary, *package("cmd/bfcov", 7, 0), *left_out])
    assert result.stdout.splitlines() == [
        "Statement coverage",
        "cmd/bfcov 100.0% of     7",
        "ifg        66.6% of     3  under 80%",
        "total      90.0% of    10",
    ]
    assert result.returncode == 0


@pytest.mark.parametrize(
    ("blocks", "failure"),
    [
        (package("a", 80, 20) + package("b", 100, 0), ""),
        (package("a", 799, 201) + package("b", 9000, 0), "FAIL: statement coverage is too low: a\n"),
        (package("a", 8999, 1001), "FAIL: statement coverage is too low: total\n"),
    ],
)
def test_floors(table, blocks, failure):
    result = table(blocks, "--floors")
    assert (result.stderr, result.returncode) == (failure, 1 if failure else 0)


def test_an_empty_profile_fails(table):
    result = table([])
    assert result.returncode == 1
    assert "has no statements" in result.stderr
