"""Makes altered copies of answers."""

import bisect
import functools
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .memory import Stored

#: It takes a cell as Batfish wrote it and the index of its row, and returns another cell.
Spoiler = Callable[[Any, int], Any]


@dataclass(frozen=True)
class Alteration:
    """A change to every answer to one question."""

    stored: Stored
    #: The rows that are left, in order, if not all.
    kept: Sequence[int] | None = None
    added: Sequence[dict[str, Any]] = ()
    #: The column in which some rows are spoiled.
    column: str = ""
    spoiled: Collection[int] = ()
    spoil: Spoiler | None = None
    #: The object that stands for every cell of a column that is not empty, by the column.
    replaced: Mapping[str, object] = field(default_factory=dict)


def is_filled(cell: Any) -> bool:
    """No line sets a cell that is empty."""
    return cell not in (None, [], "")


def answer_for(alteration: Alteration) -> Any:
    """Returns a new answer. It reads again only the cells that differ, since reading is most of the cost."""
    stored = alteration.stored
    answer: Any = dict.__new__(stored.answer_type)
    answer.update(stored.body.content)
    vars(answer).update(stored.body.attributes)
    if stored.body.cells is None:
        return answer
    answer.rows, answer.table_data = _table(alteration)
    element = stored.body.content["answerElements"][0]
    summary = {**(element.get("summary") or {}), "numResults": len(answer.rows)}
    answer["answerElements"] = [{**element, "rows": answer.rows, "summary": summary}]
    if "summary" in answer:
        answer["summary"] = summary
    return answer


def _table(alteration: Alteration) -> tuple[list[dict[str, Any]], Any]:
    import numpy
    import pandas
    from pybatfish.datamodel.answer.base import _parse_json_with_schema as parse
    from pybatfish.datamodel.answer.table import Row

    stored = alteration.stored
    schemas = stored.schemas
    kept = range(len(stored.rows)) if alteration.kept is None else alteration.kept
    rows = [stored.rows[i] for i in kept]
    cells = numpy.empty((len(rows) + len(alteration.added), len(schemas)), dtype=object)
    cells[: len(rows)] = stored.body.cells if alteration.kept is None else stored.body.cells[list(kept)]
    if alteration.spoil:
        column = alteration.column
        at = list(schemas).index(column)
        for index in alteration.spoiled:
            i = bisect.bisect_left(kept, index)
            rows[i] = Row(rows[i], **{column: alteration.spoil(rows[i][column], index)})
            cells[i, at] = parse(schemas[column], rows[i][column])
    if alteration.replaced:
        rows = [Row(row) for row in rows]
        _replace(alteration.replaced, list(schemas), rows, cells)
    for row in alteration.added:
        for at, (column, schema) in enumerate(schemas.items()):
            cells[len(rows), at] = parse(schema, row.get(column))
        rows.append(Row(row))
    return rows, pandas.DataFrame(cells, columns=_index(*schemas).copy(), dtype=object, copy=False)


def _replace(replaced: Mapping[str, object], columns: list[str], rows: list[dict[str, Any]], cells: Any) -> None:
    for column, other in replaced.items():
        at = columns.index(column)
        for i, row in enumerate(rows):
            if is_filled(row.get(column)):
                row[column] = cells[i, at] = other


@functools.cache
def _index(*columns: str) -> Any:
    import pandas

    return pandas.Index(columns)
