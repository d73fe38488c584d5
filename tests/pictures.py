"""Diagrams, as Graphviz itself reads them."""

import json
import math
import shutil
import subprocess
from itertools import combinations, pairwise

import networkx as nx
import pytest
from truth import TruthTable

from rbd import System


class Picture:
    def __init__(self, drawn, **options):
        system = drawn if isinstance(drawn, System) else System(drawn)
        if not (program := shutil.which("dot")):
            pytest.skip("Graphviz's dot is not installed")
        done = subprocess.run(
            [program, "-Tjson0"],
            input=system.to_dot(**options).encode(),
            capture_output=True,
            check=True,
        )
        assert not done.stderr
        graph = json.loads(done.stdout)
        self.nodes, self.edges = graph["objects"], graph["edges"]
        for node in self.nodes:
            node["x"], node["y"] = map(float, node["pos"].split(","))

    def having(self, word):
        return [node for node in self.nodes if word in node["class"].split()]

    def labels(self, word):
        return [node["label"].removesuffix("\\l") for node in self.having(word)]

    def lines(self, word):
        """The other lines of each box, by its first."""
        texts = [label.split("\\n") for label in self.labels(word)]
        return {first: others for first, *others in texts}

    def place(self, label):
        (node,) = (node for node in self.nodes if node["label"] == label)
        return node["x"], node["y"]

    def wires(self):
        return [edge for edge in self.edges if edge["class"] != "outline"]

    def crossings(self):
        def side(a, b, c):
            return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

        lines = [line for edge in self.wires() for line in pairwise(corners(edge))]
        return sum(
            side(a, b, c) * side(a, b, d) < -1 and side(c, d, a) * side(c, d, b) < -1
            for (a, b), (c, d) in combinations(lines, 2)
        )


def corners(edge):
    words = [word for word in edge["pos"].split() if not word.startswith("e,")]
    return [tuple(map(float, word.split(","))) for word in words[::3]]


def covers(node, x, y):
    """Whether the point is inside the node, and not merely on its edge."""
    across, up = 36 * float(node["width"]) - 1.5, 36 * float(node["height"]) - 1.5
    return abs(x - node["x"]) < across and abs(y - node["y"]) < up


def assert_clear(picture):
    """No box lies on another, and no wire runs through one."""
    boxes = picture.having("component") + picture.having("reference")
    boxes += picture.having("description")
    for a, b in combinations(boxes, 2):
        assert any(
            abs(a[axis] - b[axis]) >= 36 * (float(a[size]) + float(b[size]))
            for axis, size in (("x", "width"), ("y", "height"))
        )
    for edge in picture.wires():
        for (x, y), (u, v) in pairwise(corners(edge)):
            steps = 1 + int(math.hypot(u - x, v - y) / 20)
            points = [(x + (u - x) * i / steps, y + (v - y) * i / steps) for i in range(steps + 1)]
            assert not [box for box in boxes for point in points if covers(box, *point)]


def assert_conducts_like(picture, top):
    """The wires join the terminals in exactly the states in which `top` works."""
    assert_clear(picture)
    graph = nx.Graph((edge["tail"], edge["head"]) for edge in picture.wires())
    source, target = (node["_gvid"] for node in picture.having("terminal"))
    for down, failed in TruthTable(top).failed.items():
        broken = [node["_gvid"] for node in picture.having("component") if node["label"] in down]
        assert nx.has_path(nx.restricted_view(graph, broken, []), source, target) != failed
