"""A Galileo file as a model."""

from typing import Any

from rbd.errors import ModelError, UnsupportedError, about, listed, quoted, suggestion
from rbd.formats.galileo.events import attributes, data_of
from rbd.formats.galileo.gates import gate_of, is_attribute, is_rule
from rbd.formats.galileo.statements import Statement, split
from rbd.formats.problems import AlreadyReported, Problems
from rbd.formats.references import cycle_error, inside_out, warn, warn_unused
from rbd.model.component import Component
from rbd.model.dynamic import Spare
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import Rule


def read(text: str, file: str, top_event: str | None = None) -> Model:
    """The model under the file's `toplevel`, or under the gate or event named `top_event`."""
    with Problems() as problems:
        reader = _Reader(text, file, problems)
        top_name = reader.top_name(top_event)
        reader.build()
        problems.stop_if_any()
    return reader.model(top_name)


class _Reader:
    def __init__(self, text: str, file: str, problems: Problems) -> None:
        self._file, self._problems = file, problems
        found = split(text, file, problems)
        self._notes = found.notes
        self._tops: list[Statement] = []
        self._definitions: dict[str, Statement] = {}
        #: What each name stands for; None where it has a problem.
        self._parts: dict[str, Part | None] = {}
        self._places: dict[Part, str] = {}
        self._inspected: list[Part] = []
        for statement in found.statements:
            with problems.noting(), about(statement.place):
                self._sort(statement)

    def _sort(self, statement: Statement) -> None:
        first, *rest = statement.words
        keyword = "" if first.is_quoted else first.text.lower()
        if keyword == "toplevel":
            if self._tops:
                raise ModelError(f"toplevel is given twice, first at {self._tops[0].place}")
            self._tops.append(statement)
        elif keyword == "param" and len(rest) == 1 and not is_attribute(rest[0].text):
            raise UnsupportedError("param is not supported; write numbers, or use a YAML model")
        elif first.text in self._definitions:
            earlier = self._definitions[first.text].place
            raise ModelError(f"{quoted(first.text)} is defined twice, first at {earlier}")
        else:
            self._definitions[first.text] = statement

    def top_name(self, top_event: str | None) -> str:
        place, name = self._file, top_event or ""
        with self._problems.noting():
            if self._tops and len(self._tops[0].words) != 2:
                raise ModelError(
                    f"{self._tops[0].place}: toplevel takes one name; is a semicolon missing?"
                )
            if top_event is None:
                if not self._tops:
                    raise ModelError(f'{place}: the file has no line such as: toplevel "System";')
                place, name = self._tops[0].place, self._tops[0].words[1].text
            with about(place):
                self._require(name, "the top event")
                if self._is_rule(name):
                    raise ModelError(f"the top event {quoted(name)} is a rule, which cannot fail")
        return name

    def _require(self, name: str, role: str) -> None:
        if name not in self._definitions:
            hint = "" if self._problems else suggestion(name, self._definitions)
            raise ModelError(f"{role} {quoted(name[:200])} is not defined{hint}")

    def _is_rule(self, name: str) -> bool:
        return any(is_rule(word.text) for word in self._definitions[name].words[1:2])

    def _needs(self, name: str) -> list[str]:
        _, *words = (word.text for word in self._definitions[name].words)
        inputs = [] if not words or is_attribute(words[0]) else words[1:]
        return [each for each in inputs if each in self._definitions and not self._is_rule(each)]

    def build(self) -> None:
        def cycle(names: list[str]) -> ModelError:
            self._parts.update(dict.fromkeys(names))
            return cycle_error(self._definitions[names[0]].place, names)

        for root in self._definitions:
            with self._problems.noting():
                for name in inside_out(root, self._needs, self._parts, cycle):
                    self._parts[name] = None
                    place = self._definitions[name].place
                    with self._problems.noting(), about(place):
                        self._parts[name] = part = self._part(name)
                        self._places[part] = place

    def _part(self, name: str) -> Part:
        _, *words = self._definitions[name].words
        note = self._notes.get(name, {})
        naming: dict[str, Any] = {"name": note.get("name", name), "label": note.get("label")}
        if words and not is_attribute(words[0].text):
            if words[0].is_quoted:
                raise ModelError(f"{quoted(name)} needs a kind of gate before its inputs")
            kind, *inputs = (word.text for word in words)
            return gate_of(kind, self._inputs(name, kind, inputs), naming)
        with about(f"event {quoted(name)}"):
            values = attributes([word.text for word in words])
            data = data_of(values)
        event = Component(**naming, **data)
        if values.get("interval"):
            self._inspected.append(event)
        return event

    def _inputs(self, name: str, kind: str, names: list[str]) -> list[Part]:
        for each in names:
            if each not in self._definitions and any(map(is_attribute, names)):
                raise ModelError(f"{quoted(name)} has attributes; is a semicolon missing?")
            self._require(each, f"in {quoted(name)}, the input")
        if kind.lower() in ("and", "or"):
            # Older tools hang a rule under a gate to keep it in the tree. It is no input.
            names = [each for each in names if not self._is_rule(each)]
            if len(set(names)) < len(names):
                warn(self._definitions[name].place, f"{quoted(name)} lists an input twice")
                names = list(dict.fromkeys(names))
        if rule := next(filter(self._is_rule, names), None):
            raise ModelError(f"the rule {quoted(rule)} cannot be an input of {quoted(name)}")
        if not names:
            raise ModelError(f"{quoted(name)} has no inputs")
        inputs = [self._parts[each] for each in names]
        if None in inputs:
            raise AlreadyReported
        return [each for each in inputs if each is not None]

    def model(self, top_name: str) -> Model:
        top = self._parts[top_name]
        assert top is not None
        parts = [part for name in self._definitions if (part := self._parts[name]) is not None]
        rules = tuple(part for part in parts if isinstance(part, Rule))
        note = self._notes.get(None, {})
        settings = {key: note[key] for key in ("name", "time_unit", "mission_time") if key in note}
        with about(self._file):
            model = Model(top, rules=rules, **settings)
        used = {*model.parts, *rules}
        unused = [part for part in parts if part not in used]
        self._refuse_rivals(unused, model)
        if self._tops and top_name == self._tops[0].words[1].text:
            warn_unused({str(part.name): self._places[part] for part in unused}, "element")
        self._warn([each for each in self._inspected if each in used], _NO_INSPECTION)
        self._warn(_waiting_without_dormancy(model), _NO_DORMANCY)
        return model

    def _refuse_rivals(self, unused: list[Part], model: Model) -> None:
        """A spare gate that nothing refers to would still claim spares, or keep them asleep."""
        used = set(model.parts)
        spares = {each for gate in used if isinstance(gate, Spare) for each in gate.parts[1:]}
        for gate in unused:
            if isinstance(gate, Spare) and model.top not in walk([gate]):
                shared = [each for each in walk(gate.parts[1:]) if each in used]
                if shared := shared or [each for each in gate.parts if each in spares]:
                    raise UnsupportedError(
                        f"{self._places[gate]}: {gate._title} is not under the top event, but has "
                        f"a claim on {shared[-1]._title}, which is in use; connect it or delete it"
                    )

    def _warn(self, events: list[Part], cause: str) -> None:
        if events:
            warn(self._places[events[0]], cause.format(listed(each.name for each in events)))


_NO_INSPECTION = "the interval of {} has no effect, as there is no inspection gate"
_NO_DORMANCY = (
    "no dorm is given for {}, and tools differ on its default; "
    "it is taken as 0 under csp and as 1 under the other spare gates"
)


def _waiting_without_dormancy(model: Model) -> list[Part]:
    """The events that may wait as spares, and whose speed of ageing then is not stated."""
    running = {model.top}
    for part in reversed(walk([model.top])):
        if part in running:
            running.update(part.parts[:1] if isinstance(part, Spare) else part.parts)
    spares = (each for part in model.parts if isinstance(part, Spare) for each in part.parts[1:])
    return [
        part
        for part in walk(spares)
        if isinstance(part, Component) and part.dormancy is None and part not in running
        if part.law is not None and part.law._landmarks()
    ]
