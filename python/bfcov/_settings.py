"""Reads the few settings that the plugin needs even when the binary fails. The binary checks them all."""

import json
import os
import stat
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_NAMES = ("bfcov.yaml", "bfcov.yml")
_LARGEST = 1 << 20
_OFF = ("", "0", "0.0", "false", "f", "no", "off", "null", "~", "[]", "{}")
_OTHERS_GATES = ("failunderchanged", "failonloss", "failundernoticed")


@dataclass(frozen=True)
class Settings:
    #: Where to run the binary, so that it finds the same file.
    folder: Path
    file: Path | None
    out: Path
    #: Whether a run must fail if it has no whole report.
    gated: bool
    strict: bool


def load(cwd: Path, elsewhere: Iterable[Path], out: str | None, gates: Mapping[str, float]) -> Settings:
    """Takes the options' values, which come before variables, as those do before the file."""
    named = os.environ.get("BFCOV_CONFIG")
    folder, file = (cwd, cwd / named) if named else _find([cwd, *elsewhere])
    values = _read(file) if file else {}
    variables = {_key(name[6:]): value for name, value in os.environ.items() if name.upper().startswith("BFCOV_")}
    merged = {**(values or {}), **{key: value for key, value in variables.items() if value}}
    merged.update({_key(name): limit for name, limit in gates.items()})

    chosen = out or os.environ.get("BFCOV_OUT")
    from_file = (values or {}).get("out")
    if not chosen and file and isinstance(from_file, str) and from_file not in ("", "null", "~"):
        chosen = str((cwd if named else file.parent) / from_file)

    on = {key for key, value in merged.items() if str(value).strip().lower() not in _OFF}
    has_gate = any(key == "strict" or (key.startswith("fail") and key not in _OTHERS_GATES) for key in on)
    # A file that cannot be read may hold a gate.
    return Settings(folder, file, cwd / (chosen or "bfcov-report"), has_gate or values is None, "strict" in on)


def _key(name: str) -> str:
    return name.lower().replace("_", "").replace("-", "")


def _find(starts: list[Path]) -> tuple[Path, Path | None]:
    for start in starts:
        file = _nearest(start.resolve())
        if file:
            return (start if start == starts[0] else file.parent), file
    return starts[0], None


def _nearest(start: Path) -> Path | None:
    """Looks where cmd/bfcov/settingsfile.go does: upward, to the top of a repository and not into a shared folder."""
    for folder in (start, *start.parents):
        if folder != start and folder.is_dir() and folder.stat().st_mode & stat.S_ISVTX:
            break
        for name in _NAMES:
            if os.path.lexists(folder / name):
                return folder / name
        if os.path.lexists(folder / ".git"):
            break
    return None


def _read(file: Path) -> dict[str, Any] | None:
    import yaml

    try:
        if file.stat().st_size > _LARGEST:
            return None
        documents = yaml.load_all(_decode(file.read_bytes()).replace("\u00a0", " "), yaml.BaseLoader)
        return {_key(name): value for document in documents if document for name, value in document.items()}
    except (OSError, UnicodeError, yaml.YAMLError, AttributeError, RecursionError):
        return None


def _decode(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data))  # it knows UTF-8, -16 and -32, with a mark or without
    except UnicodeError:
        return data.decode("cp1252", errors="replace")
