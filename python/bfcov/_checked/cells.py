"""The search for the cells of one column that a test checks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from .alteration import Alteration, Spoiler, is_filled
from .halving import Search, among, each_that_matters
from .memory import Stored
from .spoilers import spoilers, without_item

_MOST_ITEMS = 64


@dataclass
class Cells:
    stored: Stored
    column: str
    #: Set if the test judges each row by itself, so that a rerun needs only the rows that are spoiled.
    row_by_row: bool
    #: Those of the whole answer, to which it adds.
    checks: list[dict[str, Any]]

    def search(self) -> Search[None]:
        rows, column = self.stored.rows, self.column
        filled = [i for i, row in enumerate(rows) if is_filled(row.get(column))]
        checked: dict[tuple[str, int], dict[str, Any]] = {}
        for part, spoil in spoilers(self.stored.schemas[column], [rows[i][column] for i in filled]):

            def found(row: int, failure: str, part: str = part) -> None:
                checked[part, row] = {"rows": [row], "column": f"{column}.{part}".rstrip("."), "at": failure}
                self.checks.append(checked[part, row])

            yield from self._each([i for i in filled if (part, i) not in checked], spoil, found)
        for (_, row), check in checked.items():
            yield from self._items(row, check)

    def _each(self, rows: list[int], spoil: Spoiler, found: Callable[[int, str], None]) -> Search[None]:
        def in_place(some: Sequence[int]) -> Alteration:
            return Alteration(self.stored, column=self.column, spoiled=some, spoil=spoil)

        def alone(some: Sequence[int]) -> Alteration:
            return Alteration(self.stored, kept=some, column=self.column, spoiled=some, spoil=spoil)

        if not self.row_by_row or len(rows) < 2:
            yield from each_that_matters(rows, in_place, found)
        # If no row fails alone, the test compares rows after all.
        elif (yield in_place(rows)) and not (yield from among(rows, alone, found)):
            yield from among(rows, in_place, found)

    def _items(self, row: int, check: dict[str, Any]) -> Search[None]:
        """Narrows the check of a list to the items that the test would miss."""
        items = self.stored.rows[row][self.column]
        if not isinstance(items, list) or not all(isinstance(item, str) for item in items) or len(items) > _MOST_ITEMS:
            return
        if len(items) == 1:
            check["values"] = items
            return
        check["values"] = []
        for item in items:
            if (yield Alteration(self.stored, column=self.column, spoiled=[row], spoil=without_item(item))):
                check["values"].append(item)
