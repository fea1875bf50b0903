"""Stands in for Batfish during reruns. It runs only in a process that is thrown away."""

import functools
from collections.abc import Iterable
from typing import Any

from .alteration import Alteration, answer_for
from .memory import Memory, Stored, key_of

_MOVES_SESSION = ("init_", "fork_", "set_")


class Unanswered(BaseException):
    """A rerun asked what the real run did not. A test's own `except Exception` must not catch it."""


class Replay:
    def __init__(self, memory: Memory, preferred: Iterable[Stored]) -> None:
        self.calls = memory.calls
        self.latest = {stored.key: stored for stored in [*memory.answers, *preferred]}
        self.alteration: Alteration | None = None
        self.unanswered = False
        #: The answers that reruns have asked for or looked at, by their keys.
        self.used: dict[str, Stored] = {}
        for owner, name, _ in memory.wrapped:
            serve = self._answer if name == "answer" else functools.partial(self._call, name)
            setattr(owner, name, _as_method(serve))
        self._bar({session.get_base_url2().removesuffix("/v2") for session in memory.sessions})

    def _bar(self, batfishes: set[str]) -> None:
        """Nothing reaches Batfish, by whatever function it is sent."""
        import requests

        send = requests.Session.send

        def barred(session: requests.Session, request: Any, **options: Any) -> Any:
            if any(request.url.startswith(url + "/") for url in batfishes):
                raise self._unanswered()
            return send(session, request, **options)

        requests.Session.send = barred  # type: ignore[method-assign,assignment]

    def _unanswered(self) -> Unanswered:
        self.unanswered = True
        return Unanswered()

    def _call(self, name: str, session: Any, /, *args: Any, **kwargs: Any) -> Any:
        call = self.calls.get((name, repr((args, kwargs)))) or self.calls.get((name, None))
        if name.startswith(("delete_", "put_")):
            return None
        if not call:
            raise self._unanswered()
        if name.startswith(_MOVES_SESSION):
            session.network, session.snapshot = call.network, call.snapshot
        return call.result

    def _answer(self, question: Any, /, *args: Any, **kwargs: Any) -> Any:
        stored = self.latest.get(key_of(question, *args, **kwargs))
        if not stored:
            raise self._unanswered()
        self.used[stored.key] = stored
        return self.current(stored)

    def current(self, stored: Stored) -> Any:
        altered = self.alteration and self.alteration.stored.key == stored.key
        return answer_for(self.alteration if self.alteration and altered else Alteration(stored))

    def refill(self, stored: Stored) -> None:
        """Brings up to date the frame and the answer that a global, or a cache of the suite's own, may hold."""
        for empty in stored.caches:
            empty()
        answer, frame = stored.answer(), stored.frame()
        if answer is None and frame is None:
            return
        current = self.current(stored)
        if frame is not None:
            frame.__init__(current.table_data)
        if answer is not None:
            answer.update(current)
            answer.rows = current.rows

    def watch(self, stored: Stored) -> None:
        """Notes the first use of an answer that something still holds."""
        for held in (stored.answer(), stored.frame()):
            if held is not None:
                _on_first_use(held, functools.partial(self.used.setdefault, stored.key, stored))


def _as_method(serve: Any) -> Any:
    return lambda receiver, /, *args, **kwargs: serve(receiver, *args, **kwargs)


def _on_first_use(held: Any, tell: Any) -> None:
    usual = type(held)

    def use(self: Any, name: str) -> Any:
        object.__setattr__(self, "__class__", usual)
        tell()
        return getattr(self, name)

    def item(self: Any, key: Any) -> Any:
        return use(self, "__getitem__")(key)

    watched = type(usual.__name__, (usual,), {"__getattribute__": use, "__getitem__": item, "__slots__": ()})
    object.__setattr__(held, "__class__", watched)
