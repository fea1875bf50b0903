"""Keeps what Batfish said during the real run, so that reruns need not ask it."""

import contextlib
import functools
import inspect
import json
import pickle
import weakref
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from .._ledger import Target
from .._recorder import Recorder
from .caches import Cache, caches_in_stack

#: The methods of a session that talk to Batfish, by how their names start. Questions are kept apart.
_CALLS = ("init_", "fork_", "set_", "put_", "delete_", "generate_", "list_", "get_", "auto_complete")
_LOCAL_CALLS = ("get_answer", "get_base_url", "get_base_url2", "get_url", "get_snapshot", "get_session_types")
#: A loop has let go of an answer by the time that it has asked this many more.
_LAST_OF_A_LOOP = 8


@dataclass(frozen=True)
class Body:
    """The members and the attributes of an answer."""

    content: dict[str, Any]
    attributes: dict[str, Any]
    #: The frame's cells, or None if the answer is no table.
    cells: Any

    def compact(self) -> "Body":
        """Returns a copy in which equal cells are one object. Reruns change no cell in place."""
        if self.cells is None:
            return self
        first: dict[str, Any] = {}

        def shared(cell: Any) -> Any:
            return first.setdefault(repr(cell), cell) if isinstance(cell, str | dict) else cell

        rows = [type(row)(zip(row, map(shared, row.values()), strict=True)) for row in self.attributes["rows"]]
        cells = self.cells.copy()
        for i, cell in enumerate(cells.flat):
            if isinstance(cell, str):
                cells.flat[i] = shared(cell)
        elements = [{**self.content["answerElements"][0], "rows": rows}]
        return Body({**self.content, "answerElements": elements}, {**self.attributes, "rows": rows}, cells)


@dataclass(eq=False)
class Stored:
    """An answer as it was before any test could change it."""

    key: str
    target: Target
    #: Its name in Batfish, the last part of its class, and its parameters.
    name: str
    kind: str
    params: dict[str, Any]
    answer_type: type
    #: Unset for an answer that is not altered, such as one that was asked while paused.
    counts: bool
    #: The fixture or the test that asked, or None.
    owner: object
    #: The caches that it went into.
    caches: list[Cache]
    #: The objects that the asker was given, which a global may still hold.
    answer: Callable[[], Any]
    frame: Callable[[], Any]
    session: Any
    _body: Body | None
    _packed: bytes = b""

    @property
    def body(self) -> Body:
        if self._body is None:
            self._body = pickle.loads(zlib.decompress(self._packed))
        return self._body

    def pack(self) -> None:
        """Shrinks an answer that nothing else holds, until it is next read. A test may loop over hundreds."""
        if self.is_held():
            return
        with contextlib.suppress(pickle.PicklingError, TypeError, AttributeError):  # it then stays as it is
            self._packed = self._packed or zlib.compress(pickle.dumps(self.body.compact()), level=1)
            self._body = None

    @property
    def rows(self) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = self.body.attributes["rows"]
        return rows

    @functools.cached_property
    def schemas(self) -> dict[str, str]:
        return {column.name: column.schema for column in self.body.attributes["metadata"].column_metadata}

    def is_held(self) -> bool:
        return bool(self.caches) or self.answer() is not None or self.frame() is not None


@dataclass(frozen=True)
class Call:
    """What a method of a session returned, and where it left the session."""

    result: Any
    network: str | None
    snapshot: str | None


def key_of(
    question: Any, snapshot: str | None = None, reference_snapshot: str | None = None, *_: Any, **__: Any
) -> str:
    """Takes the arguments of Question.answer. The key leaves out the name, which is new each time."""
    from pybatfish.util import BfJsonEncoder

    session = question._session
    body = {name: value for name, value in question.dict().items() if name != "instance"}
    place = [session.get_base_url2(), session.network, session.get_snapshot(snapshot), reference_snapshot]
    return json.dumps([place, body, _params(question)], cls=BfJsonEncoder, sort_keys=True)


def _params(question: Any) -> dict[str, Any]:
    variables = question.dict().get("instance", {}).get("variables", {})
    return {name: variable["value"] for name, variable in variables.items() if "value" in variable}


class Memory:
    """While it is installed, it sees every answer and every other call to Batfish."""

    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.answers: list[Stored] = []
        #: The latest call of each method, by its name alone and by its name and arguments.
        self.calls: dict[tuple[str, str | None], Call] = {}
        self.sessions: weakref.WeakSet[Any] = weakref.WeakSet()
        #: The fixtures and the test that are running, the innermost last.
        self.owners: list[object] = []
        #: The fixtures that have talked to Batfish.
        self.talkers: set[object] = set()
        #: The owner, the name and the original of each function that is wrapped.
        self.wrapped: list[tuple[Any, str, Any]] = []

    def install(self) -> None:
        from pybatfish.client import restv2helper
        from pybatfish.client.session import Session
        from pybatfish.question.question import QuestionBase

        self._wrap(QuestionBase, "answer", self._answer)
        self._wrap(restv2helper, "get_question_templates", self._call)
        for name, method in list(vars(Session).items()):
            if inspect.isfunction(method) and name.startswith(_CALLS) and name not in _LOCAL_CALLS:
                self._wrap(Session, name, self._call)

    def uninstall(self) -> None:
        for owner, name, original in self.wrapped:
            setattr(owner, name, original)

    def _wrap(self, owner: Any, name: str, around: Callable[..., Any]) -> None:
        original = getattr(owner, name)

        @functools.wraps(original)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            __tracebackhide__ = True
            return around(original, *args, **kwargs)

        self.wrapped.append((owner, name, original))
        setattr(owner, name, wrapper)

    @contextlib.contextmanager
    def owned_by(self, owner: object) -> Iterator[None]:
        self.owners.append(owner)
        try:
            yield
        finally:
            self.owners.pop()

    def _talk(self, session: Any) -> None:
        self.sessions.add(session)
        self.talkers.update(self.owners[-1:])

    def _call(self, original: Callable[..., Any], session: Any, /, *args: Any, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        self._talk(session)
        result = original(session, *args, **kwargs)
        call = Call(result, getattr(session, "network", None), getattr(session, "snapshot", None))
        self.calls[original.__name__, None] = self.calls[original.__name__, repr((args, kwargs))] = call
        return result

    def _answer(self, original: Callable[..., Any], question: Any, /, *args: Any, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        self._talk(question._session)
        for stored in self.answers[-_LAST_OF_A_LOOP:]:
            stored.pack()
        answer = original(question, *args, **kwargs)
        try:
            if isinstance(answer, dict):  # and not the name of work in the background
                self.answers.append(self._stored(question, answer, *args, **kwargs))
        except Exception as error:  # this runs inside a test, whose result must not change
            self.recorder.errors.append(f"cannot keep an answer for reruns: {error!r}")
        return answer

    def _stored(
        self,
        question: Any,
        answer: Any,
        snapshot: str | None = None,
        reference_snapshot: str | None = None,
        *_: Any,
        **__: Any,
    ) -> Stored:
        session = question._session
        attributes = dict(vars(answer))
        frame = attributes.pop("table_data", None)
        if frame is not None:
            attributes["rows"] = list(answer.rows)
        return Stored(
            key=key_of(question, snapshot, reference_snapshot),
            target=Target.of(session, session.get_snapshot(snapshot)),
            name=question.get_name(),
            kind=question.dict().get("class", "").rpartition(".")[2].rpartition("$")[2],
            params=_params(question),
            answer_type=type(answer),
            counts=frame is not None and not self.recorder.pauses,
            owner=self.owners[-1] if self.owners else None,
            caches=caches_in_stack(),
            answer=weakref.ref(answer),
            frame=(lambda: None) if frame is None else weakref.ref(frame),
            session=session,
            _body=Body(dict(answer), attributes, None if frame is None else frame.to_numpy(dtype=object, copy=True)),
        )

    def release(self, owner: object) -> None:
        """Forgets the answers of a test or a fixture that has ended, unless something still holds them."""
        for stored in self.answers:
            if stored.owner is owner:
                stored.owner = None
        self.answers = [stored for stored in self.answers if stored.owner is not None or stored.is_held()]
