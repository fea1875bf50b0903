"""Tells observers what Pybatfish sends to Batfish. Every session goes through the three functions wrapped here."""

import functools
import weakref
from typing import Any, Protocol


class Observer(Protocol):
    """Its methods must not raise, since they run inside the user's calls."""

    def asked(self, session: Any, snapshot: str, question: str) -> None: ...

    def deleting(self, session: Any, network: str, snapshot: str | None) -> None: ...


_observers: "weakref.WeakSet[Observer]" = weakref.WeakSet()


def observe(observer: Observer) -> None:
    _install()
    _observers.add(observer)


def forget(observer: Observer) -> None:
    _observers.discard(observer)


@functools.cache
def _install() -> None:
    from pybatfish.client import restv2helper as rest

    queue, remove_snapshot, remove_network = rest.queue_work, rest.delete_snapshot, rest.delete_network

    def queue_work(session: Any, work_item: Any) -> Any:
        result = queue(session, work_item)
        params = work_item.requestParams
        if params.get("questionname") and params.get("testrig"):
            for observer in list(_observers):
                observer.asked(session, params["testrig"], params["questionname"])
        return result

    def delete_snapshot(session: Any, snapshot: str, network: str) -> Any:
        for observer in list(_observers):
            observer.deleting(session, network, snapshot)
        return remove_snapshot(session, snapshot, network)

    def delete_network(session: Any, name: str) -> Any:
        for observer in list(_observers):
            observer.deleting(session, name, None)
        return remove_network(session, name)

    rest.queue_work, rest.delete_snapshot, rest.delete_network = queue_work, delete_snapshot, delete_network
