"""The text of a YAML file from a model."""

from functools import partial
from itertools import count

from rbd.errors import about
from rbd.formats.yaml.components import write_component
from rbd.formats.yaml.fields import Writing, write_fields
from rbd.formats.yaml.layout import Data, Inline, document, scalar
from rbd.formats.yaml.parts import write_block
from rbd.formats.yaml.settings import FORMAT, SETTINGS, check_parameter_name
from rbd.formats.yaml.traces import Traces
from rbd.formats.yaml.values import write_distribution, write_quantity
from rbd.laws.deviates import Uncertain
from rbd.laws.traced import Parameter
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part

# This also bounds the recursion of the writer and of the layout.
_MOST_INLINE = 20


def write(model: Model) -> str:
    writer = _Writer(model, None)
    sections = writer.sections()
    if writer.writing.traced:
        # Only now is it known which numbers are shared, and so need a name.
        sections = _Writer(model, Traces(writer.writing.traced, writer.writing.symbols)).sections()
    return document(sections)


class _Writer:
    def __init__(self, model: Model, traces: Traces | None) -> None:
        self.model = model
        self.names = _names(model)
        self.writing = Writing(self._reference, set(self.names.values()), traces=traces)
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
        rules = [write_block(rule, self.writing) for rule in self.model.rules]
        sections: dict[str, Data] = {
            "format": FORMAT,
            **write_fields(SETTINGS, partial(getattr, self.model), self.writing),
            "parameters": self._parameters(),
            "components": components,
            "blocks": blocks,
            "system": system,
            "rules": rules,
        }
        return {key: data for key, data in sections.items() if data}

    def _parameters(self) -> dict[str, Data]:
        traces = self.writing.traces
        values: dict[str, Data] = dict.fromkeys(sorted(self.writing.symbols), "")
        for name, number in traces.declared.items() if traces else ():
            if isinstance(number, Parameter):
                values[name] = write_quantity(number.arguments[0], self.writing)
            elif isinstance(number, Uncertain):
                values[name] = write_distribution(number, self.writing)
            elif traces:
                values[name] = scalar(traces.definition(number))
        for name in values:
            check_parameter_name(name, name in self.writing.symbols)
        return {scalar(name): value for name, value in values.items()}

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
