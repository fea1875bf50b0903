"""Evaluates a test's fixtures afresh, in a process that is thrown away. pytest has no public way to do so."""

import inspect
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pytest

#: These yield, but only to delete their folder.
_FOLDERS = ("tmp_path", "tmpdir")


def definitions_of(item: Any) -> list[Any]:
    """Returns the definitions of the fixtures that a test has, also those that it got by name or overrides."""
    declared = getattr(getattr(item, "_fixtureinfo", None), "name2fixturedefs", {})
    requested = getattr(getattr(item, "_request", None), "_fixture_defs", {})
    every = [*(d for chain in declared.values() for d in chain), *requested.values()]
    return list(dict.fromkeys(d for d in every if getattr(d, "cached_result", None)))


class Fixtures:
    """No fixture is ever torn down here: that would undo what the real run still relies on."""

    def __init__(self, item: pytest.Item, talkers: Collection[object], scratch: Path) -> None:
        self.item: Any = item
        self.definitions = definitions_of(item)
        #: Those that have nothing to tear down, and are no slower than their own code.
        self.plain = {d for d in self.definitions if self._is_plain(d) and d not in talkers}
        #: A generator that is dropped would run its teardown.
        self._suspended: list[object] = []
        if factory := getattr(item.config, "_tmp_path_factory", None):
            factory._basetemp = scratch

    @staticmethod
    def _is_plain(definition: Any) -> bool:
        if definition.argname in _FOLDERS:
            return True
        function = inspect.unwrap(definition.func)
        of_pytest = getattr(function, "__module__", "").startswith("_pytest")
        suspends = inspect.isgeneratorfunction(function) or inspect.isasyncgenfunction(function)
        return not (of_pytest or suspends or ("request" in definition.argnames and _adds_finalizers(function)))

    def renew(self, owners: Collection[object]) -> None:
        """Renews some fixtures, all that are made from them, and the plain ones that each test has anew."""
        stale = {d for d in self.definitions if d in owners}
        while more := {d for d in self.definitions if d not in stale and any(s.argname in d.argnames for s in stale)}:
            stale |= more
        for definition in stale | {d for d in self.plain if d.scope == "function"}:
            self._suspended.append(definition._finalizers)
            definition._finalizers = []
            definition.cached_result = None
        if self.definitions:
            self.item._initrequest()
            self.item._request._fillfixtures()
        for value in getattr(self.item, "funcargs", {}).values():
            if isinstance(value, pytest.CaptureFixture):
                value.readouterr()  # it still holds what the run before printed


def _adds_finalizers(function: Any) -> bool:
    return "addfinalizer" in getattr(getattr(function, "__code__", None), "co_names", ())
