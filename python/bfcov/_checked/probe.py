"""The searches that find what a test checks in one answer."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from .alteration import Alteration, Spoiler
from .halving import Search, each_that_matters, some_that_matter
from .memory import Stored
from .spoilers import spoilers, without_item
from .strangers import Stranger, made_up_row, strangers

#: These say what a row is about. Spoiling one is much the same as dropping the row.
_SUBJECTS = ("Node", "VRF", "Network", "Interface", "Flow", "Input_Route", "Filter_Name", "Policy_Name")
#: A test that is content with any one of more rows than this checks none of them.
_MOST_ALTERNATIVES = 1000
_MOST_STRANGERS = 50_000
_MOST_ITEMS = 64


@dataclass(frozen=True)
class Surroundings:
    """What may be missing from an answer about routes."""

    nodes: Collection[str] = ()
    known_prefixes: Collection[str] = ()
    named_prefixes: Collection[str] = ()


@dataclass
class Probe:
    stored: Stored
    surroundings: Surroundings
    #: Each is a check in the form that the binary reads, but with the indexes of its rows.
    checks: list[dict[str, Any]] = field(default_factory=list)
    #: Set if there was more to try than is tried.
    sampled: bool = False

    def searches(self) -> Iterator[Search[Any]]:
        if not self.stored.rows:
            yield self._emptiness()
            return
        yield self._presence()
        if self.stored.kind == "RoutesQuestion" and {"Node", "VRF", "Network"} <= self.stored.schemas.keys():
            yield self._absence()
        for column, schema in self.stored.schemas.items():
            if column not in _SUBJECTS:
                yield self._cells(column, schema)

    def _emptiness(self) -> Search[None]:
        failure = yield Alteration(self.stored, added=[made_up_row(self.stored)])
        if failure:
            self.checks.append({"empty": True, "at": failure})

    def _drop(self, rows: Sequence[int]) -> Alteration:
        return Alteration(self.stored, dropped=rows)

    def _presence(self) -> Search[None]:
        spare = dict.fromkeys(range(len(self.stored.rows)))

        def found(rows: Sequence[int], failure: str) -> None:
            for row in rows:
                del spare[row]
            if len(rows) <= _MOST_ALTERNATIVES:
                self.checks.append({"rows": sorted(rows), "at": failure})

        if not (yield from each_that_matters(list(spare), self._drop, lambda row, at: found([row], at))):
            return
        # A test may be content with any one of some rows, such as those of equal-cost routes.
        while alternatives := (yield from self._alternatives(list(spare))):
            found(*alternatives)

    def _alternatives(self, rows: list[int]) -> Search[tuple[list[int], str] | None]:
        failure = (yield self._drop(rows)) if len(rows) > 1 else None
        if not failure:
            return None
        for kept in {0, len(rows) // 2, len(rows) - 1}:
            if (yield self._drop(rows[:kept] + rows[kept + 1 :])):
                return (yield from some_that_matter(rows, self._drop))
        return rows, failure  # any row seems to do

    def _absence(self) -> Search[None]:
        around = self.surroundings
        lacking = strangers(self.stored, around.nodes, around.known_prefixes, around.named_prefixes)
        candidates = list(itertools.islice(lacking, _MOST_STRANGERS))
        self.sampled |= len(candidates) == _MOST_STRANGERS
        by_prefix = {row["Network"]: row for row in self.stored.rows}
        rows = {stranger: stranger.row(by_prefix.get(stranger.network, self.stored.rows[0])) for stranger in candidates}

        def add(some: Sequence[Stranger]) -> Alteration:
            return Alteration(self.stored, added=[rows[stranger] for stranger in some])

        def found(stranger: Stranger, failure: str) -> None:
            self.checks.append({"absent": vars(stranger), "at": failure})

        yield from each_that_matters(candidates, add, found)

    def _cells(self, column: str, schema: str) -> Search[None]:
        # No line sets a cell that is empty.
        filled = [i for i, row in enumerate(self.stored.rows) if row.get(column) not in (None, [], "")]
        checked: dict[tuple[str, int], dict[str, Any]] = {}
        for part, spoil in spoilers(schema, [self.stored.rows[i][column] for i in filled]):

            def found(row: int, failure: str, part: str = part) -> None:
                checked[part, row] = {"rows": [row], "column": f"{column}.{part}".rstrip("."), "at": failure}
                self.checks.append(checked[part, row])

            def alter(rows: Sequence[int], spoil: Spoiler = spoil) -> Alteration:
                return Alteration(self.stored, column=column, spoiled=rows, spoil=spoil)

            yield from each_that_matters([i for i in filled if (part, i) not in checked], alter, found)
        for (_, row), check in checked.items():
            yield from self._items(column, row, check)

    def _items(self, column: str, row: int, check: dict[str, Any]) -> Search[None]:
        """Narrows the check of a list to the items that the test would miss."""
        items = self.stored.rows[row][column]
        if not isinstance(items, list) or not all(isinstance(item, str) for item in items) or len(items) > _MOST_ITEMS:
            return
        if len(items) == 1:
            check["values"] = items
            return
        check["values"] = []
        for item in items:
            if (yield Alteration(self.stored, column=column, spoiled=[row], spoil=without_item(item))):
                check["values"].append(item)
