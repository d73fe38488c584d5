"""A table's row of component data, as the mapping that YAML would have for it."""

from collections.abc import Iterable

from rbd.formats.cells import Cell, Row
from rbd.formats.yaml.components import FIELDS
from rbd.formats.yaml.laws import LAWS, is_bare
from rbd.formats.yaml.nodes import Node

_ALIASES = {
    "rate": ["failure rate", "lambda", "λ", "интенсивность", "интенсивность отказов"],
    "mttf": ["mtbf"],
    "unreliability": ["failure probability", "probability of failure"],
    "label": ["description", "описание"],
}
#: The law and the parameter that a column such as `weibull_shape` gives.
_OF_LAWS = {
    f"{law}_{each.key}": (law, each.key)
    for law, form in LAWS.items()
    for each in form.fields
    if not is_bare(form)
}
_BARE_LAWS = [law for law, form in LAWS.items() if is_bare(form)]
DATA_COLUMNS = {
    key: _ALIASES.get(key, [])
    for key in (
        *(each.key for each in FIELDS if each.key != "repair"),
        *_BARE_LAWS,
        "failed",
        "copies",
    )
} | {column: [".".join(path)] for column, path in _OF_LAWS.items()}


def node_of(cell: Cell) -> Node:
    node = Node(cell.text, cell.file, cell.row)
    node.cell = cell
    return node


def mapping(pairs: Iterable[tuple[Node | str, Node]], at: Node) -> Node:
    keyed = [(Node(k, at.file, at.line) if isinstance(k, str) else k, x) for k, x in pairs]
    return Node({key.value: (key, value) for key, value in keyed}, at.file, at.line)


def data_node(row: Row) -> Node:
    at = Node("", row.file, row.line)
    pairs: list[tuple[str, Node]] = []
    laws: dict[str, list[tuple[str, Node]]] = {}
    for column, cell in row.cells.items():
        if column in _OF_LAWS:
            law, key = _OF_LAWS[column]
            laws.setdefault(law, []).append((key, node_of(cell)))
        elif column in DATA_COLUMNS:
            pairs.append((column, node_of(cell)))
    return mapping([*pairs, *((law, mapping(each, at)) for law, each in laws.items())], at)
