"""Makes altered copies of answers."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

from .memory import Stored

#: It takes a cell as Batfish wrote it, and returns another.
Spoiler = Callable[[Any], Any]


@dataclass(frozen=True)
class Alteration:
    """A change to every answer to one question."""

    stored: Stored
    dropped: Collection[int] = ()
    added: Sequence[dict[str, Any]] = ()
    #: The column in which some rows are spoiled.
    column: str = ""
    spoiled: Collection[int] = ()
    spoil: Spoiler | None = None


def answer_for(alteration: Alteration) -> Any:
    """Returns a new answer. It reads again only the cells that differ, since reading is most of the cost."""
    stored = alteration.stored
    answer: Any = dict.__new__(stored.answer_type)
    answer.update(stored.content)
    vars(answer).update(stored.attributes)
    if stored.cells is None:
        return answer
    answer.rows, answer.table_data = _table(alteration)
    element = stored.content["answerElements"][0]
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
    rows = list(stored.rows)
    cells = numpy.empty((len(rows) + len(alteration.added), len(schemas)), dtype=object)
    cells[: len(rows)] = stored.cells
    if alteration.spoil:
        column = alteration.column
        at = list(schemas).index(column)
        for i in alteration.spoiled:
            rows[i] = Row(rows[i], **{column: alteration.spoil(rows[i][column])})
            cells[i, at] = parse(schemas[column], rows[i][column])
    for row in alteration.added:
        for at, (column, schema) in enumerate(schemas.items()):
            cells[len(rows), at] = parse(schema, row.get(column))
        rows.append(Row(row))
    if alteration.dropped:
        dropped = set(alteration.dropped)
        rows = [row for i, row in enumerate(rows) if i not in dropped]
        cells = numpy.delete(cells, list(dropped), axis=0)
    return rows, pandas.DataFrame(cells, columns=pandas.Index(list(schemas)), dtype=object, copy=False)
