"""The wrong values that a cell is given.

Each keeps the cell's type, so that only an assertion minds it. Some differ by row, for a test that cells agree.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from .alteration import Spoiler

_ADDRESS = re.compile(r"\b\d{1,3}(?=(\.\d{1,3}){3}\b)")
_LARGE = 1_000_000
#: The members that say what an object is.
_SHAPE = ("type", "class", "schema")
#: A test may look only for the bad word, so the wrong value has to be that one.
_OPPOSITES = {
    "PERMIT": ["DENY"],
    "DENY": ["PERMIT"],
    "ESTABLISHED": ["NOT_ESTABLISHED", "NOT_COMPATIBLE"],
    "NOT_ESTABLISHED": ["ESTABLISHED"],
    "NOT_COMPATIBLE": ["ESTABLISHED"],
    "UNIQUE_MATCH": ["HALF_OPEN", "UNKNOWN_REMOTE"],
    "DYNAMIC_MATCH": ["NO_MATCH_FOUND"],
    "IPSEC_SESSION_ESTABLISHED": ["IKE_PHASE1_FAILED"],
}
_ARRIVALS = ("ACCEPTED", "DELIVERED_TO_SUBNET", "EXITS_NETWORK")
_ROUTE_ATTRIBUTES = {
    "localPreference": "Long",
    "metric": "Long",
    "tag": "Long",
    "weight": "Long",
    "communities": "List",
    "asPath": "List",
}


def spoilers(schema: str, values: Sequence[Any]) -> Iterator[tuple[str, Spoiler]]:
    """Yields the ways to spoil a column with some values, each with the part of the cell that it is for."""
    if schema in ("List<Trace>", "Set<Trace>"):
        yield "arrival", _turn_round
        yield "disposition", _other_disposition
        yield "hops", _other_hops
    elif schema == "BgpRoute":
        for name, inner in _ROUTE_ATTRIBUTES.items():
            yield from ((name, _within(name, spoil)) for _, spoil in spoilers(inner, []))
        yield "nextHop", _within("nextHopIp", _other)
    else:
        yield from (("", spoil) for spoil in _whole(schema, values))


def _whole(schema: str, values: Sequence[Any]) -> list[Spoiler]:
    if schema in ("Integer", "Long", "Double"):
        return [lambda number, _: 0 if number else 1, lambda number, row: (number or 0) * 10 + _LARGE + row]
    if schema == "Boolean":
        return [lambda truth, _: not truth]
    if schema.startswith(("List", "Set")):
        return [lambda *_: [], _other]
    if schema == "BgpRouteDiffs":
        return [lambda *_: {"diffs": []}]
    words = {value for value in values if isinstance(value, str)}
    if words & _OPPOSITES.keys():
        return [_opposite(0), _opposite(-1)]
    return [_other, lambda *_: None]


def _opposite(which: int) -> Spoiler:
    return lambda word, _: _OPPOSITES.get(word, ["ESTABLISHED"])[which]


def _within(name: str, spoil: Spoiler) -> Spoiler:
    return lambda value, row: {**value, name: spoil(value[name], row)} if value.get(name) is not None else value


def _other(value: Any, row: int) -> Any:
    """Returns a value of the same shape in which every name, address and number differs."""
    if isinstance(value, dict):
        return {name: inner if name in _SHAPE else _other(inner, row) for name, inner in value.items()}
    if isinstance(value, list):
        return [_other(item, row) for item in value]
    if isinstance(value, bool) or value is None:
        return value
    if isinstance(value, int | float):
        return value + 1 + row
    if _ADDRESS.search(value):
        return _ADDRESS.sub(lambda first: str((int(first[0]) + 64 + row % 61) % 224), value)
    if re.fullmatch(r"[\d: ,{}()-]+", value):  # such as a community or an AS path, which a test may take apart
        return re.sub(r"\d+", lambda number: str(int(number[0]) + 1 + row), value)
    return f"other{row}"


def _turn_round(traces: list[dict[str, Any]], row: int) -> list[dict[str, Any]]:
    return [_ending(trace, "DENIED_IN" if trace["disposition"] in _ARRIVALS else "ACCEPTED") for trace in traces]


def _other_disposition(traces: list[dict[str, Any]], row: int) -> list[dict[str, Any]]:
    """Every flow now fails for want of a route, or for another reason if that was its own."""
    return [_ending(trace, "NULL_ROUTED" if trace["disposition"] == "NO_ROUTE" else "NO_ROUTE") for trace in traces]


def _ending(trace: dict[str, Any], disposition: str) -> dict[str, Any]:
    return {**trace, "disposition": disposition}


def _other_hops(traces: list[dict[str, Any]], row: int) -> list[dict[str, Any]]:
    """Leaves one path, which is a hop longer and goes by other devices."""
    hops = [{**hop, "node": _other(hop["node"], row)} for hop in traces[0]["hops"]]
    return [{**traces[0], "hops": [*hops[:1], *hops]}]


def without_item(item: Any) -> Spoiler:
    return lambda items, _: [other for other in items if other != item]
