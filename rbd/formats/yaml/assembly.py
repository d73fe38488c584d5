"""Building parts from their definitions, inner ones first."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice

from rbd.errors import LimitError, RbdError, about, quoted, suggestion
from rbd.formats.problems import AlreadyReported, Problems
from rbd.formats.references import cycle_error, inside_out
from rbd.formats.yaml.components import component_entries, read_component
from rbd.formats.yaml.copies import Copies
from rbd.formats.yaml.expressions import Vocabulary
from rbd.formats.yaml.fields import Form, Reading, read_fields
from rbd.formats.yaml.links import PART
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.parts import COPYING, block_entries, block_title, rule_entries
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import Rule

_MOST_LISTED = 3_000_000


@dataclass(eq=False, slots=True)
class _Definition:
    #: Its key under `components` or `blocks`, or the mapping of an inline block or a rule.
    node: Node
    name: str | None
    #: None for a component.
    form: Form | None
    entries: Mapping[str, Node]


class Assembly:
    """The parts of one file. What is wrong with one is noted, and the others are still tried."""

    def __init__(self, vocabulary: Vocabulary, problems: Problems) -> None:
        self.reading = Reading(vocabulary, self._is_part, self._parts_at)
        self._problems = problems
        self._named: dict[str, _Definition] = {}
        self._inline: dict[Node, _Definition] = {}
        #: The part or its copies; nothing where the definition has a problem.
        self._built: dict[_Definition, list[Part]] = {}
        self._copies = Copies(lambda name: each.node if (each := self._named.get(name)) else None)
        self._inner: dict[str, _Definition] = {}
        self._listed_count = 0

    def define(self, pairs: Iterable[tuple[Node, Node]], are_blocks: bool) -> None:
        for key, node in pairs:
            definition = _Definition(key, key.value, None, {})
            try:
                self._register(definition)
                if are_blocks:
                    definition.form, definition.entries = block_entries(key.value, node)
                else:
                    definition.entries = component_entries(key.value, node)
            except RbdError as error:
                self._give_up(definition, error)

    def top(self, node: Node, key: str) -> Part:
        self._build(self._definition_at(node))
        return PART.read(node, key, self.reading)

    def build_all(self) -> None:
        """Check the unused parts too. From here on, the parts inside copied blocks have names."""
        for definition in self._named.values():
            self._build(definition)
        for name, (part, node) in self._copies.made.items():
            if not self._is_part(name):
                self._inner[name] = inner = _Definition(node, name, None, {})
                self._built[inner] = [part]

    def rule(self, node: Node) -> Part:
        if node in self._inline:
            raise node.error("this is listed twice")
        self._inline[node] = definition = _Definition(node, None, *rule_entries(node))
        self._build(definition)
        (rule,) = self._parts_at(node)
        if rule.name in self._named:
            raise node.error(f"{quoted(rule.name)} is also {self._described(rule.name, node)}")
        return rule

    def unused(self, model: Model) -> dict[str, str]:
        """The places of the parts that are not in the model, themselves or as copies."""
        used = set(model.parts)
        for original, copies in reversed(self._copies.originals):
            if not used.isdisjoint(copies):
                used.update(walk([original], used))
        return {
            str(part.name): definition.node.place
            for definition in self._named.values()
            for part in self._built[definition]
            if part not in used
        }

    def undefined(self, name: str, remedy: str = "") -> str:
        # Comparing with every name of a huge file would take seconds for each mistake.
        known = [each for each in islice(self._named, 2000) if len(each) < 200]
        return f"{quoted(name)} is not defined{suggestion(name[:200], known) or remedy}"

    def _give_up(self, definition: _Definition, error: Exception) -> None:
        self._built[definition] = []
        with self._problems.noting():
            raise error

    def _register(self, definition: _Definition) -> None:
        key = definition.node
        if key.is_null:
            raise key.error(f"{key.value} means no part; as a name, put it in quotes")
        if self._named.setdefault(key.value, definition) is not definition:
            raise key.error(f"{quoted(key.value)} is also {self._described(key.value, key)}")

    def _described(self, name: str, seen_from: Node) -> str:
        first = self._named[name]
        place = f"line {first.node.line}" if first.node.file == seen_from.file else first.node.place
        return f"the {'block' if first.form else 'component'} of {place}"

    def _lookup(self, name: str) -> tuple[_Definition | None, int | None]:
        """The definition that makes the name, and which of its copies that is, if it is one."""
        if name in self._named:
            return self._named[name], None
        stem, _, suffix = name.rpartition("_")
        original = self._named.get(stem)
        is_index = suffix.isascii() and suffix.isdigit() and suffix[0] != "0" and len(suffix) < 10
        if is_index and original and ("copies" in original.entries or self._is_broken(original)):
            return original, int(suffix)
        return None, None

    def _is_broken(self, definition: _Definition) -> bool:
        return self._built.get(definition) == []

    def _is_part(self, name: str) -> bool:
        return self._lookup(name)[0] is not None

    def _definition_at(self, node: Node) -> _Definition:
        if isinstance(node.value, dict):
            if node not in self._inline:
                self._inline[node] = _Definition(node, None, *block_entries(None, node))
            return self._inline[node]
        name = node.text("a part", "a name or a block such as {series: [a, b]}")
        definition = self._lookup(name)[0] or self._inner.get(name)
        if definition is None:
            raise node.error(self.undefined(name, "; add it under components or blocks"))
        return definition

    def _parts_at(self, node: Node) -> list[Part]:
        definition = self._definition_at(node)
        parts = self._built[definition]
        if not parts:
            raise AlreadyReported
        if node.is_scalar and (index := self._lookup(node.value)[1]):
            if index > len(parts):
                raise node.error(
                    f"{quoted(node.value)} is not defined: "
                    f"the last copy of {quoted(definition.name)} is {quoted(parts[-1].name)}"
                )
            parts = [parts[index - 1]]
        self._listed_count += len(parts) - 1
        if self._listed_count > _MOST_LISTED:
            raise LimitError(f"{node.place}: names may stand for {_MOST_LISTED:,} copies in all")
        return parts

    def _needs(self, definition: _Definition) -> list[_Definition]:
        nodes: list[Node] = []
        for each in (*definition.form.fields, *COPYING) if definition.form else ():
            if each.key in definition.entries:
                try:
                    nodes += each.kind.needs(definition.entries[each.key], each.key, self.reading)
                except RbdError as error:
                    self._give_up(definition, error)
        needs = []
        for node in nodes:
            try:
                needs.append(self._definition_at(node))
            except RbdError as error:
                self._give_up(definition, error)
        return needs

    def _build(self, root: _Definition) -> None:
        while root not in self._built:
            with self._problems.noting():
                for definition in inside_out(root, self._needs, self._built, self._cycle):
                    try:
                        if definition not in self._built:
                            self._built[definition] = self._parts_of(definition)
                    except (RbdError, AlreadyReported) as error:
                        self._give_up(definition, error)

    def _cycle(self, definitions: list[_Definition]) -> Exception:
        self._built.update({each: [] for each in definitions})
        named = [each for each in definitions if each.name is not None]
        return cycle_error(named[0].node.place, [str(each.name) for each in named])

    def _parts_of(self, definition: _Definition) -> list[Part]:
        node, form, entries = definition.node, definition.form, definition.entries
        if form is None:
            part: Part = read_component(node, entries, self.reading)
        else:
            title = form.key if issubclass(form.builds, Rule) else block_title(definition.name)
            positional, named = read_fields(form.fields, entries, self.reading, title)
            with about(node.place):
                part = form.builds(*positional, **{"name": definition.name, **named})
        if "shared" in entries and "copies" not in entries:
            raise entries["shared"].error('shared has no meaning without "copies"')
        if "copies" not in entries:
            return [part]
        _, options = read_fields(COPYING, entries, self.reading, part._title)
        return self._copies.of(
            part, options["copies"], options.get("shared", []), entries["copies"]
        )
