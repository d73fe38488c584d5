"""Building parts from their definitions, inner ones first."""

from collections.abc import Iterator
from dataclasses import dataclass

from rbd.errors import LimitError, about, quoted, suggestion
from rbd.formats.references import cycle_error, inside_out, warn_unused
from rbd.formats.yaml.components import component_entries, read_component
from rbd.formats.yaml.expressions import Vocabulary
from rbd.formats.yaml.fields import Form, Reading, read_fields
from rbd.formats.yaml.links import PART
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.parts import COPYING, block_entries, block_title
from rbd.model.part import Part, walk

_MOST_COPIED = 1_000_000


@dataclass(eq=False, slots=True)
class _Definition:
    #: Its key under `components` or `blocks`, or the mapping of an inline block.
    node: Node
    name: str | None
    #: None for a component.
    form: Form | None
    entries: dict[str, Node]


class Assembly:
    """The parts of one file."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.reading = Reading(vocabulary, self._is_part, self._parts_at)
        self._named: dict[str, _Definition] = {}
        self._inline: dict[Node, _Definition] = {}
        self._built: dict[_Definition, list[Part]] = {}
        self._used: set[Part] = set()
        #: For each name that copying has made, the definition that asked for the copies.
        self._copied: dict[str, _Definition] = {}
        self._copied_count = 0

    def define_components(self, section: Node) -> None:
        for key, node in section.pairs("components", "a mapping from names to their data"):
            self._define(_Definition(key, key.value, None, component_entries(key.value, node)))

    def define_blocks(self, section: Node) -> None:
        for key, node in section.pairs("blocks", "a mapping from names to blocks and gates"):
            self._define(_Definition(key, key.value, *block_entries(key.value, node)))

    def top(self, node: Node) -> Part:
        """The system. What it does not use is checked too, and reported."""
        self._build(self._definition_at(node))
        top = PART.read(node, "system", self.reading)
        used = set(self._used)
        unused = {}
        for definition in self._named.values():
            self._build(definition)
            for part in self._built[definition]:
                if part not in used:
                    unused[str(part.name)] = definition.node.place
        warn_unused(unused, "part")
        return top

    def _define(self, definition: _Definition) -> None:
        key = definition.node
        if key.is_null:
            raise key.error(f"{key.value} means no part; as a name, put it in quotes")
        first = self._named.setdefault(key.value, definition)
        if first is not definition:
            raise key.error(f"{quoted(key.value)} is also the component of line {first.node.line}")

    def _lookup(self, name: str) -> tuple[_Definition | None, int | None]:
        """The definition that makes the name, and which of its copies that is, if it is one."""
        if name in self._named:
            return self._named[name], None
        stem, _, suffix = name.rpartition("_")
        original = self._named.get(stem)
        is_index = suffix.isascii() and suffix.isdigit() and suffix[0] != "0" and len(suffix) < 10
        if is_index and original and "copies" in original.entries:
            return original, int(suffix)
        return None, None

    def _is_part(self, name: str) -> bool:
        return self._lookup(name)[0] is not None

    def _definition_at(self, node: Node) -> _Definition:
        if isinstance(node.value, dict):
            if node not in self._inline:
                self._inline[node] = _Definition(node, None, *block_entries(None, node))
            return self._inline[node]
        name = node.text("a part", "a name or a block such as {series: [a, b]}")
        definition, _ = self._lookup(name)
        if definition is None:
            hint = suggestion(name, self._named) or "; add it under components or blocks"
            raise node.error(f"{quoted(name)} is not defined{hint}")
        return definition

    def _parts_at(self, node: Node) -> list[Part]:
        definition = self._definition_at(node)
        parts = self._built[definition]
        if node.is_scalar and (index := self._lookup(node.value)[1]):
            if index > len(parts):
                raise node.error(
                    f"{quoted(node.value)} is not defined: "
                    f"the last copy of {quoted(definition.name)} is {quoted(parts[-1].name)}"
                )
            parts = [parts[index - 1]]
        self._used.update(parts)
        return parts

    def _needs(self, definition: _Definition) -> Iterator[_Definition]:
        for each in (*definition.form.fields, *COPYING) if definition.form else ():
            if each.key in definition.entries:
                nodes = each.kind.needs(definition.entries[each.key], each.key, self.reading)
                yield from map(self._definition_at, nodes)

    def _build(self, root: _Definition) -> None:
        for definition in inside_out(root, self._needs, self._built, _cycle):
            node, form, entries = definition.node, definition.form, definition.entries
            if form is None:
                part = read_component(node, entries, self.reading)
            else:
                title = block_title(definition.name)
                positional, named = read_fields(form.fields, entries, self.reading, title)
                with about(node.place):
                    part = form.builds(*positional, **named, name=definition.name)
            if "shared" in entries and "copies" not in entries:
                raise entries["shared"].error('shared has no meaning without "copies"')
            copied = "copies" in entries
            self._built[definition] = self._copies(part, definition) if copied else [part]

    def _copies(self, part: Part, definition: _Definition) -> list[Part]:
        _, options = read_fields(COPYING, definition.entries, self.reading, part._title)
        count, shared = options["copies"], options.get("shared", [])
        node = definition.entries["copies"]
        kept = set(walk(shared))
        self._copied_count += count * len(walk([part], kept))
        if self._copied_count > _MOST_COPIED:
            raise LimitError(f"{node.place}: a file may copy at most {_MOST_COPIED:,} parts")
        with about(node.place):
            copies = part.copies(count, shared)
        for each in walk(copies, kept):
            if each.name is None or each in kept:
                continue
            if other := self._named.get(each.name) or self._copied.get(each.name):
                raise node.error(
                    f"a copy is named {quoted(each.name)}, as is a part from line "
                    f"{other.node.line}; rename one"
                )
            self._copied[each.name] = definition
        return copies


def _cycle(definitions: list[_Definition]) -> Exception:
    named = [each for each in definitions if each.name is not None]
    return cycle_error(named[0].node.place, [str(each.name) for each in named])
