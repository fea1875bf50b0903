"""The searches that find what a test checks in one answer."""

import itertools
import random
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from .alteration import Alteration, is_filled
from .cells import Cells
from .columns import read_columns
from .halving import Search, each_that_matters, some_that_matter
from .memory import Stored
from .strangers import Stranger, made_up_row, strangers

#: These say what a row is about. Spoiling one is much the same as dropping the row.
_SUBJECTS = ("Node", "VRF", "Network", "Interface", "Flow", "Input_Route", "Filter_Name", "Policy_Name")
#: A test that is content with any one of more rows than this checks none of them.
_MOST_ALTERNATIVES = 1000
_MOST_STRANGERS = 50_000
#: A rerun on this many is about as quick as on one.
_FEW_ROWS = 64
#: These have a row for each input, whatever the configuration is.
_ROWS_ARE_INPUTS = ("TracerouteQuestion", "BidirectionalTracerouteQuestion", "TestRoutePoliciesQuestion")


@dataclass(frozen=True)
class Surroundings:
    #: Those of the test's code and data.
    words: Collection[str]
    #: The rest tell what may be missing from an answer about routes.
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
    #: The rows that are not known to be needed.
    _spare: dict[int, None] = field(default_factory=dict)

    def first_look(self) -> Search[list[Search[Any]]]:
        """Returns the searches that are to follow it."""
        stored = self.stored
        if not stored.rows:
            yield from self._emptiness()
            return []
        if stored.kind in _ROWS_ARE_INPUTS:
            return [self._columns(row_by_row=False)]
        self._spare = dict.fromkeys(range(len(stored.rows)))
        # In a loop over many questions a budget may allow no more than this one try at each.
        guess = self._about_the_same(stored.rows[len(stored.rows) // 2])
        failure = yield self._drop(guess)
        if failure and len(guess) == 1:
            self._needs(guess, failure)
        elif failure:  # it may yet prove to need each
            self.checks.append({"rows": guess, "at": failure})
        searches: list[Search[Any]] = [self._rows(any_needed=bool(failure))]
        if stored.kind == "RoutesQuestion" and {"Node", "VRF", "Network"} <= stored.schemas.keys():
            searches.append(self._absence())
        return searches

    def _about_the_same(self, row: dict[str, Any]) -> list[int]:
        """Returns the indexes of a row and of those like it, such as equal-cost routes."""
        keys = [column for column in _SUBJECTS if column in row]
        if self.stored.kind != "RoutesQuestion":
            keys = list(row)
        return [i for i, other in enumerate(self.stored.rows) if all(other.get(key) == row[key] for key in keys)]

    def _emptiness(self) -> Search[None]:
        failure = yield Alteration(self.stored, added=[made_up_row(self.stored)])
        if failure:
            self.checks.append({"empty": True, "at": failure})

    def _drop(self, rows: Sequence[int]) -> Alteration:
        dropped = set(rows)
        return Alteration(self.stored, kept=[i for i in range(len(self.stored.rows)) if i not in dropped])

    def _needs(self, any_of: Sequence[int], failure: str) -> None:
        for row in any_of:
            del self._spare[row]
        if len(any_of) <= _MOST_ALTERNATIVES:
            self.checks.append({"rows": sorted(any_of), "at": failure})

    def _rows(self, any_needed: bool) -> Search[list[Search[Any]]]:
        """Learns whether the test needs any row to be there."""
        every = list(self._spare)
        if any_needed or (yield self._drop(every)):
            return [self._presence(), self._columns(row_by_row=False)]
        if len(every) <= _FEW_ROWS:
            return [self._columns(row_by_row=False)]
        # A test that rows pair up passes on none of them, but not on just any few.
        scattered = random.Random(0).sample(every, len(every) // 2)
        pairs_up = (yield self._drop(scattered)) or (yield Alteration(self.stored, kept=sorted(scattered)))
        return [self._columns(row_by_row=not pairs_up)]

    def _presence(self) -> Search[None]:
        yield from each_that_matters(list(self._spare), self._drop, lambda row, at: self._needs([row], at))
        # A test may be content with any one of some rows, such as those of equal-cost routes.
        while alternatives := (yield from self._alternatives(list(self._spare))):
            self._needs(*alternatives)

    def _columns(self, row_by_row: bool) -> Search[list[Search[Any]]]:
        stored = self.stored
        if stored.kind == "EdgesQuestion":  # no line changes an edge without removing it
            return []
        filled = [column for column in stored.schemas if any(is_filled(row.get(column)) for row in stored.rows)]
        others = [column for column in filled if column not in _SUBJECTS]
        read = yield from read_columns(stored, others, self.surroundings.words)
        return [Cells(stored, column, row_by_row, self.checks).search() for column in read]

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
