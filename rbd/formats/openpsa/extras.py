"""What Open-PSA has no word for, kept in attributes that other tools pass over."""

import re

from rbd.formats.openpsa.elements import Element

PREFIX = "rbd-"
# XML cannot hold control characters, and tools trim or merge white space in attributes.
# The patterns are left uncompiled, as most files never need them.
_UNSAFE = r"[^\S ]|^ | $|(?<= ) |[\\\x00-\x1f\ud800-\udfff\ufffe\uffff]"
_ESCAPED = r"\\u([0-9a-f]{4})"


def extras_of(element: Element) -> dict[str, str]:
    return {
        each.name.removeprefix(PREFIX): re.sub(
            _ESCAPED, lambda found: chr(int(found[1], 16)), each.attributes["value"]
        )
        for child in element.children
        if child.tag == "attributes"
        for each in child.children
        if each.name.startswith(PREFIX)
    }


def as_attribute(key: str, text: str) -> tuple[str, str]:
    """The name and the value of the attribute from which `extras_of` gets the text back."""
    return PREFIX + key, re.sub(_UNSAFE, lambda found: f"\\u{ord(found[0]):04x}", text)
