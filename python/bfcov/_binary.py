"""Runs the Go binary, which has all the coverage logic."""

import os
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

_GATE_MISSED = 2
_WARNING = "warning: "


class Error(Exception):
    """bfcov could not compute or write the coverage."""


@dataclass(frozen=True)
class Output:
    summary: str
    missed_gates: list[str]
    warnings: list[str]


def find() -> str:
    packaged = Path(__file__).parent / "bin" / ("bfcov.exe" if os.name == "nt" else "bfcov")
    path = os.environ.get("BFCOV_BINARY") or str(packaged)
    if not os.path.isfile(path):
        raise Error(f"there is no bfcov binary at {path}; reinstall the package, or set BFCOV_BINARY")
    return path


def run(args: Sequence[str], cwd: Path | None = None, env: Mapping[str, str] | None = None) -> Output:
    try:
        done = subprocess.run(
            [find(), *args], cwd=cwd, env={**os.environ, **(env or {})}, capture_output=True, encoding="utf-8"
        )
    except OSError as error:
        raise Error(f"cannot run bfcov: {error}") from error
    said = [line.removeprefix("bfcov: ") for line in done.stderr.splitlines() if line.startswith("bfcov: ")]
    warnings = [line.removeprefix(_WARNING) for line in said if line.startswith(_WARNING)]
    messages = [line for line in said if not line.startswith(_WARNING)]
    # A Go program that crashes also exits with 2, but says nothing in bfcov's name.
    if done.returncode != 0 and not (done.returncode == _GATE_MISSED and messages):
        raise Error("; ".join(messages) or f"bfcov ended with status {done.returncode}: {done.stderr[:500]}")
    return Output(done.stdout, messages, warnings)
