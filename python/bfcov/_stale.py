"""Removes an earlier run's report, so that no gate takes it for this run's."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

# Each file is known by its start. Other tools write files of the same names.
_SIGNATURES = {
    "coverage.json": rb'\{\s*"schema": \d+,\s*"incomplete": ',
    "index.html": rb"(?s)<!doctype html>.*<title>Configuration coverage</title>",
    "lcov.info": rb"TN:\nSF:(.*/)?(sonic_)?configs/.*\nDA:",
    "cobertura.xml": rb'(?s)<\?xml.* version="bfcov"',
    "lcov-checked.info": rb"TN:\nSF:",
    "cobertura-checked.xml": rb'(?s)<\?xml.* version="bfcov"',
    "summary.md": rb"## Configuration coverage: ",
}
#: Lists the subfolders that a run wrote. Any others are the user's, also if they hold reports.
_SUBFOLDERS = ".snapshots.json"


def remove(out: Path) -> None:
    _remove_files(out)
    try:
        names = set(json.loads((out / _SUBFOLDERS).read_bytes()))
    except (OSError, ValueError, TypeError):
        return
    for folder in out.iterdir():
        if folder.name in names:
            _remove_files(folder)
            with suppress(OSError):  # it stays if the user has put anything in it
                (folder / ".lock").unlink(missing_ok=True)
                folder.rmdir()
    (out / _SUBFOLDERS).unlink(missing_ok=True)


def note_subfolders(out: Path, names: Iterable[str]) -> None:
    out.mkdir(parents=True, exist_ok=True)
    (out / _SUBFOLDERS).write_text(json.dumps(list(names)), encoding="utf-8")


def _remove_files(folder: Path) -> None:
    for name, signature in _SIGNATURES.items():
        try:
            with (folder / name).open("rb") as file:
                start = file.read(4096)
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
            continue
        if re.match(signature, start):
            (folder / name).unlink(missing_ok=True)
