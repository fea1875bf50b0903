"""Joins the parts that a pytest run leaves into one report for each set of configurations."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path


def group(
    parts: Path, outcomes: Mapping[str, str], errors: Sequence[str], warnings: Sequence[str]
) -> dict[str, list[Path]]:
    """Returns the parts that can be merged, under the name of their first snapshot.

    It also writes into them what is known only once the run is over: the outcomes, and what was lost.
    """
    by_files: dict[str, tuple[str, list[Path]]] = {}
    tested: set[str] = set()
    for name_file in sorted(parts.glob("*/name.json"), key=lambda path: path.stat().st_mtime_ns):
        path = name_file.with_name("coverage.json")
        document = json.loads(path.read_bytes())
        for test in document["tests"]:
            test["outcome"] = outcomes.get(test["name"], test.get("outcome", ""))
        is_tested = document["incomplete"] or any(question["covers"] != "nothing" for question in document["questions"])
        document["gaps"] += [{"kind": "snapshot", "subject": "pytest", "reason": error} for error in errors]
        document["warnings"] = [*document.get("warnings", []), *warnings]
        document["incomplete"] |= bool(errors)
        path.write_text(json.dumps(document), encoding="utf-8")
        files = repr([(file["path"], file["sha256"]) for file in document["files"]])
        by_files.setdefault(files, (json.loads(name_file.read_bytes()), []))[1].append(path.parent)
        if is_tested:
            tested.add(files)
    groups: dict[str, list[Path]] = {}
    for files, (snapshot, folders) in by_files.items():
        # A snapshot that was only loaded, such as the reference of a comparison, is not under test.
        if files in tested or not tested:
            name = re.sub(r"[^\w-]", "_", snapshot)
            groups[f"{name}-{len(groups) + 1}" if name in groups else name] = folders
    return groups
