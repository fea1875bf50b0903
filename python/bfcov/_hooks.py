"""Tells observers what Pybatfish sends to Batfish. Every session goes through the functions wrapped here."""

import functools
import weakref
from collections.abc import Callable
from typing import Any


class Observer:
    """Its methods must not raise, since they run inside the user's calls."""

    def uploading(self, session: Any, question: str, definition: str) -> None:
        """Batfish is about to drop the answers to any earlier question of this name."""

    def loading(self, archive: Any) -> None:
        """A snapshot is about to be sent, as an open zip file."""

    def asked(self, session: Any, snapshot: str, question: str) -> None:
        """A question has been queued."""

    def answered(self, session: Any, snapshot: str, answer: Any) -> None:
        """The user is about to get an answer."""

    def changing_library(self, session: Any, roles: bool) -> None:
        """A reference book is about to change, or the node roles are."""

    def deleting(self, session: Any, network: str, snapshot: str | None) -> None:
        """A snapshot is about to go, or with None a network."""


_observers: "weakref.WeakSet[Observer]" = weakref.WeakSet()


def observe(observer: Observer) -> None:
    _install()
    _observers.add(observer)


def forget(observer: Observer) -> None:
    _observers.discard(observer)


def _before(owner: Any, name: str, tell: Callable[..., None]) -> None:
    """Has tell called for each observer, with the arguments of each call."""
    original = getattr(owner, name)

    @functools.wraps(original)
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        for observer in list(_observers):
            tell(observer, *args, **kwargs)
        return original(*args, **kwargs)

    setattr(owner, name, wrapper)


@functools.cache
def _install() -> None:
    from pybatfish.client import restv2helper as rest
    from pybatfish.client.session import Session

    _before(rest, "delete_snapshot", lambda o, session, snapshot, network: o.deleting(session, network, snapshot))
    _before(rest, "delete_network", lambda o, session, name: o.deleting(session, name, None))
    _before(rest, "upload_snapshot", lambda o, session, snapshot_name, fd: o.loading(fd))
    _before(
        rest,
        "upload_question",
        lambda o, session, question_name, question_str: o.uploading(session, question_name, question_str),
    )
    for name in ("put_reference_book", "delete_reference_book"):
        _before(rest, name, lambda o, session, *_, **__: o.changing_library(session, roles=False))
    for name in ("put_node_roles", "delete_node_role_dimension"):
        _before(rest, name, lambda o, session, *_, **__: o.changing_library(session, roles=True))

    queue, fetch = rest.queue_work, Session.get_answer

    def queue_work(session: Any, work_item: Any) -> Any:
        result = queue(session, work_item)
        params = work_item.requestParams
        if params.get("questionname") and params.get("testrig"):
            for observer in list(_observers):
                observer.asked(session, params["testrig"], params["questionname"])
        return result

    @functools.wraps(fetch)
    def get_answer(self: Any, question: str, snapshot: str, *args: Any, **kwargs: Any) -> Any:
        answer = fetch(self, question, snapshot, *args, **kwargs)
        for observer in list(_observers):
            observer.answered(self, snapshot, answer)
        return answer

    rest.queue_work, Session.get_answer = queue_work, get_answer
