"""Finds the items that matter among many, in few trials.

A search is a generator. It yields each thing to try, and is sent where the test then failed, or None.
"""

from collections.abc import Callable, Generator, Sequence
from typing import TypeVar

from .alteration import Alteration

T = TypeVar("T")
R = TypeVar("R")
Search = Generator[Alteration, str | None, R]
Alter = Callable[[Sequence[T]], Alteration]

#: Past this many, a set is not made any smaller.
_MOST_EXACT = 16


def each_that_matters(items: Sequence[T], alter: Alter[T], found: Callable[[T, str], None]) -> Search[int | None]:
    """Reports each item whose altering alone fails the test. It returns how many, or None if altering all passes."""
    failure = (yield alter(items)) if items else None
    if not failure:
        return None
    if len(items) == 1:
        found(items[0], failure)
        return 1
    return (yield from among(items, alter, found))


def among(items: Sequence[T], alter: Alter[T], found: Callable[[T, str], None]) -> Search[int]:
    """This is each_that_matters for several items that are likely to fail the test if all are altered."""
    first, second = items[: len(items) // 2], items[len(items) // 2 :]
    count = yield from each_that_matters(first, alter, found)
    if count is None and len(second) > 1:
        return (yield from among(second, alter, found))
    # Where most items matter, halving takes twice the trials that trying each does.
    is_dense = count is not None and count > 1 and 2 * count > len(first)
    for part in [[item] for item in second] if is_dense else [second]:
        count = (count or 0) + ((yield from each_that_matters(part, alter, found)) or 0)
    return count or 0


def some_that_matter(items: Sequence[T], alter: Alter[T]) -> Search[tuple[list[T], str] | None]:
    """Returns few items that fail the test if all are altered, and where. It returns None if there are none."""
    failure = (yield alter(items)) if items else None
    if not failure:
        return None
    needed: list[T] = []
    candidates = list(items)
    while candidates and len(needed) < _MOST_EXACT:
        low, high = 0, len(candidates)
        while low < high:  # for the fewest of the first candidates that fail the test along with those needed
            middle = (low + high) // 2
            if (yield alter(needed + candidates[:middle])):
                high = middle
            else:
                low = middle + 1
        needed += candidates[max(low - 1, 0) : low]
        candidates = candidates[: max(low - 1, 0)]
    return needed + candidates, failure
