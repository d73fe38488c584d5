"""The text of a YAML file from a model."""

from functools import partial
from itertools import count

from rbd.errors import about
from rbd.formats.yaml.components import write_component
from rbd.formats.yaml.fields import Writing, write_fields
from rbd.formats.yaml.layout import Data, Inline, document, scalar
from rbd.formats.yaml.parts import write_block
from rbd.formats.yaml.settings import FORMAT, SETTINGS, check_parameter_name
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part

# This also bounds the recursion of the writer and of the layout.
_MOST_INLINE = 20


def write(model: Model) -> str:
    return document(_Writer(model).sections())


class _Writer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.names = _names(model)
        self.writing = Writing(self._reference, set(self.names.values()))
        self.inline: dict[Part, Inline] = {}
        self.anchors = (f"shared_{index}" for index in count(1))

    def sections(self) -> dict[str, Data]:
        # Blocks are written in the order of the text, so that an anchor precedes its aliases.
        components, blocks = {}, {}
        for part, name in self.names.items():
            with about(part._title):
                if isinstance(part, Component):
                    components[scalar(name)] = write_component(part, self.writing)
                else:
                    blocks[scalar(name)] = write_block(part, self.writing)
        system = self._reference(self.model.top)
        for name in self.writing.symbols:
            check_parameter_name(name)
        sections: dict[str, Data] = {
            "format": FORMAT,
            **write_fields(SETTINGS, partial(getattr, self.model), self.writing),
            "parameters": {scalar(name): "" for name in sorted(self.writing.symbols)},
            "components": components,
            "blocks": blocks,
            "system": system,
        }
        return {key: data for key, data in sections.items() if data}

    def _reference(self, part: Part) -> Data:
        if part in self.names:
            return scalar(self.names[part])
        if first := self.inline.get(part):
            first.anchor = first.anchor or next(self.anchors)
            return f"*{first.anchor}"
        self.inline[part] = Inline(write_block(part, self.writing))
        return self.inline[part]


def _names(model: Model) -> dict[Part, str]:
    """The parts that get an entry of their own: the named ones, and those nested too deep."""
    fresh = (name for index in count(1) if (name := f"block_{index}") not in model.named)
    names: dict[Part, str] = {}
    levels: dict[Part, int] = {}
    for part in model.parts:
        level = 1 + max((levels.get(each, 0) for each in part.parts), default=0)
        if part.name is not None or level > _MOST_INLINE:
            names[part] = part.name or next(fresh)
        else:
            levels[part] = level
    return names
