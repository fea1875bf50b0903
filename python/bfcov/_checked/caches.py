"""Finds the caches of functools that an answer is about to go into, so that a rerun can empty them."""

import functools
import inspect
from collections.abc import Callable, Iterator
from types import FrameType

#: Calling it empties the cache.
Cache = Callable[[], object]


def caches_in_stack() -> list[Cache]:
    caches: list[Cache] = []
    frame = inspect.currentframe()
    while frame:
        caches += _caches_of(frame)
        frame = frame.f_back
    return caches


def _caches_of(frame: FrameType) -> Iterator[Cache]:
    code = frame.f_code
    if not code.co_flags & inspect.CO_NEWLOCALS or frame.f_globals.get("__name__", "").startswith(
        ("_pytest", "pluggy")
    ):
        return
    candidates = [frame.f_globals.get(code.co_name)]
    receiver = frame.f_locals.get(code.co_varnames[0]) if code.co_argcount else None
    if receiver is not None:
        candidates.append(inspect.getattr_static(receiver, code.co_name, None))
    for candidate in candidates:
        if isinstance(candidate, functools.cached_property):
            yield functools.partial(vars(receiver).pop, code.co_name, None)
        # A property or a classmethod may be around the cache.
        function = getattr(candidate, "fget", None) or getattr(candidate, "__func__", candidate)
        if function is not None and hasattr(type(function), "cache_clear"):
            yield function.cache_clear
