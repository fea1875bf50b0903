"""Gathers what a test may have in mind: the columns and the prefixes that it names, and those that others have."""

import os
import re
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from .._ledger import Target
from .memory import Memory, Stored
from .probe import Surroundings
from .strangers import prefixes_in

_PACKAGE = str(Path(__file__).parents[1]) + os.sep


class Neighbourhood:
    def __init__(self, item: Any, memory: Memory, nodes: Mapping[Stored, list[str]]) -> None:
        """nodes holds those that each question is about, if its answer may not show them."""
        texts = list(_texts_of(item))
        self._nodes = nodes
        self._named = prefixes_in(texts)
        self._words = {word for text in [*texts, *_helpers_of(item)] for word in re.findall(r"\w+", text)}
        self._known: dict[Target, set[str]] = {}
        for table in memory.answers:
            if table.kind == "RoutesQuestion" and table.counts and "Network" in table.schemas:
                self._known.setdefault(table.target, set()).update(row["Network"] for row in table.rows)

    def of(self, stored: Stored) -> Surroundings:
        return Surroundings(self._words, self._nodes.get(stored, []), self._known.get(stored.target, ()), self._named)


def _texts_of(item: Any) -> Iterator[str]:
    """Yields a test's file, its arguments and its module's globals."""
    yield _source(item.path)
    values = [*getattr(item, "funcargs", {}).values(), *vars(getattr(item, "module", None) or item).values()]
    for value in values:
        if type(value) in (str, list, tuple, set, frozenset, dict) or type(value).__module__ == "ipaddress":
            yield repr(value)


def _helpers_of(item: Any) -> Iterator[str]:
    """Yields the suite's files that hold no tests."""
    root = str(item.config.rootpath) + os.sep
    tests = {str(other.path) for other in item.session.items}
    for module in list(sys.modules.values()):
        file = getattr(module, "__dict__", {}).get("__file__") or ""
        if is_of_suite(file, root) and file.endswith(".py") and file not in tests:
            yield _source(Path(file))


def is_of_suite(file: str, root: str) -> bool:
    return file.startswith(root) and "site-packages" not in file and not file.startswith(_PACKAGE)


def _source(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:  # such as one in an archive
        return ""
