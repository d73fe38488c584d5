"""Names, notes and numbers as Open-PSA spells them."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal, localcontext
from fractions import Fraction
from html import escape

from rbd.errors import UnsupportedError, quoted
from rbd.formats.annotations import Annotation
from rbd.formats.openpsa.extras import as_attribute
from rbd.formats.openpsa.grammar import BUILT_INS, DEVIATES, EXPRESSIONS
from rbd.laws.parameters import Value
from rbd.laws.timed import TIME
from rbd.laws.traced import Parameter, Traced, ancestry

# Latin, Greek and Cyrillic letters, which every edition of XML allows in a name.
_LETTERS = "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\xff\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c9\u0410-\u044f"
_IDENTIFIER = re.compile(f"[{_LETTERS}][{_LETTERS}0-9]*(?:-[{_LETTERS}0-9]+)*")
_NOT_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_TAGS = {operation: tag for tag, operation in (BUILT_INS | DEVIATES).items()}
#: SCRAM's XML parser stops at a depth of 256.
_DEEPEST = 50


class Identifiers:
    """Gives out each identifier once. A name that is valid stays as it is."""

    def __init__(self, names: Iterable[str]) -> None:
        self._reserved = {name for name in names if _IDENTIFIER.fullmatch(name)}
        self._taken = set(self._reserved)
        self._numbers = Counter[str]()

    def new(self, name: str | None, stem: str) -> str:
        """The identifier for a name, or one made from `stem` where there is none."""
        if name in self._reserved:
            self._reserved.remove(name)
            return name
        if name is not None:
            stem = re.sub(f"[^{_LETTERS}0-9]", "_", name)
            stem = stem if _IDENTIFIER.fullmatch(stem) else f"_{stem}"
        identifier = name and stem
        while identifier is None or identifier in self._taken:
            self._numbers[stem] += 1
            identifier = f"{stem}_{self._numbers[stem]}"
        self._taken.add(identifier)
        return identifier


def element(tag: str, inside: Iterable[str] = (), **attributes: object) -> list[str]:
    """The lines of an element around the lines inside it."""
    head = tag + "".join(f' {key}="{escape(str(value))}"' for key, value in attributes.items())
    lines = [f"  {line}" for line in inside]
    return [f"<{head}>", *lines, f"</{tag}>"] if lines else [f"<{head}/>"]


def notes(
    label: str | None, extras: Mapping[str, str | None], annotation: Annotation | None = None
) -> list[str]:
    """The lines of a definition's label, and of the attributes that keep what else is known."""
    text = " ".join((label or (annotation and annotation.label) or "").split())
    if _NOT_XML.search(text):
        raise UnsupportedError(f"XML cannot hold the control character in the label {text!r}")
    pairs = [as_attribute(key, value) for key, value in extras.items() if value]
    attributes = [element("attribute", name=key, value=value)[0] for key, value in pairs]
    for each in annotation.attributes if annotation else ():
        attributes += element("attribute", (), **each)
    return [
        *([f"<label>{escape(text, quote=False)}</label>"] if text else []),
        *(element("attributes", attributes) if attributes else []),
    ]


class Numbers:
    """Spells expressions. Whatever is used twice becomes a parameter, so it stays one draw."""

    def __init__(self, values: list[Value], annotations: Mapping[str, Annotation]) -> None:
        traced = ancestry(values)
        uses = Counter(map(id, [*values, *(x for each in traced for x in each.arguments)]))
        identifiers = Identifiers(each.name for each in traced if isinstance(each, Parameter))
        self._lines: dict[int, list[str]] = {id(TIME): element("system-mission-time")}
        #: The lines that define the parameters.
        self.parameters: list[str] = []
        depths: dict[int, int] = {}
        for each in traced:
            if each is TIME:
                continue
            lines = self._operation(each)
            depth = 1 + max((depths.get(id(x), 0) for x in each.arguments), default=0)
            name = each.name if isinstance(each, Parameter) else None
            if name or uses[id(each)] > 1 or depth > _DEEPEST:
                identifier = identifiers.new(name, "value")
                known = annotations.get(name or "")
                kept = notes(None, {"name": None if name == identifier else name}, known)
                unit = {"unit": known.unit} if known and known.unit else {}
                self.parameters += element(
                    "define-parameter", kept + lines, name=identifier, **unit
                )
                lines, depth = element("parameter", name=identifier), 0
            self._lines[id(each)], depths[id(each)] = lines, depth

    def lines(self, value: Value) -> list[str]:
        if isinstance(value, Traced):
            return self._lines[id(value)]
        if isinstance(value, bool):
            return element("bool", value=str(value).lower())
        return element("float", value=_digits(value))

    def _operation(self, value: Traced) -> list[str]:
        arguments = [self.lines(each) for each in value.arguments]
        if isinstance(value, Parameter):
            return arguments[0]
        if value.operation == "histogram":
            count = len(arguments) // 2
            bins = zip(arguments[1 : count + 1], arguments[count + 1 :], strict=True)
            arguments = [arguments[0], *(element("bin", end + weight) for end, weight in bins)]
        tag = _TAGS.get(value.operation, value.operation)
        if tag not in EXPRESSIONS:
            raise UnsupportedError(f"Open-PSA has no operation {quoted(tag)}")
        return element(tag, (line for lines in arguments for line in lines))


def _digits(value: Value) -> str:
    """A float's shortest digits, or all of them where it would round a probability near 1."""
    if isinstance(value, Decimal | Fraction) and 0.5 < value < 1:
        with localcontext(prec=40):
            return str(Decimal(value.as_integer_ratio()[0]) / value.as_integer_ratio()[1])
    return repr(float(value))
