"""What Open-PSA has no word for, kept in attributes that other tools pass over."""

import re

from rbd.formats.openpsa.elements import Element

_PREFIX = "rbd-"
# XML cannot hold control characters, and tools trim or merge white space in attributes.
_UNSAFE = re.compile(r"[^\S ]|^ | $|(?<= ) |[\\\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPED = re.compile(r"\\u([0-9a-f]{4})")


def extras_of(element: Element) -> dict[str, str]:
    return {
        each.name.removeprefix(_PREFIX): _ESCAPED.sub(
            lambda found: chr(int(found[1], 16)), each.attributes["value"]
        )
        for child in element.children
        if child.tag == "attributes"
        for each in child.children
        if each.name.startswith(_PREFIX)
    }


def as_attribute(key: str, text: str) -> tuple[str, str]:
    """The name and the value of the attribute from which `extras_of` gets the text back."""
    return _PREFIX + key, _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
