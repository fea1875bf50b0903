"""Rules out the columns that a test never reads, in far fewer reruns than spoiling each would take."""

from collections.abc import Collection
from typing import Any, NoReturn

from .alteration import Alteration
from .halving import Search
from .memory import Stored

#: No more columns than this are as quickly spoiled.
_FEW = 2
_USES = (
    "eq ne lt le gt ge hash bool len iter contains getitem str repr format int float index "
    "add radd sub rsub mul rmul truediv rtruediv and rand or ror"
)


class _Tripped(BaseException):
    """A test's own `except Exception` must not catch it."""


class _Tripwire:
    """Stands for the cells of a column, and ends the rerun that uses one."""

    def __init__(self, column: str, read: list[str]) -> None:
        self._column, self._read = column, read

    def _trip(self, *_: Any) -> NoReturn:
        self._read.append(self._column)
        raise _Tripped

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_"):  # pandas is asking what it is
            raise AttributeError(name)
        self._trip()


for _use in _USES.split():
    setattr(_Tripwire, f"__{_use}__", _Tripwire._trip)


def read_columns(stored: Stored, columns: list[str], named: Collection[str]) -> Search[list[str]]:
    """Returns those of some columns that a test may read. named holds the words of its code."""
    read = [column for column in columns if column in named]
    while len(rest := [column for column in columns if column not in read]) > _FEW:
        known = len(read)
        failure = yield Alteration(stored, replaced={column: _Tripwire(column, read) for column in rest})
        if len(read) > known:
            continue
        # No object can tell when it is asked for its type, or whether it is None.
        if not failure and not (yield Alteration(stored, replaced=dict.fromkeys(rest))):
            return list(dict.fromkeys(read))
        break
    return list(dict.fromkeys(read + rest))
