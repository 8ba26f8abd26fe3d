"""Every edge of a packed forest can be followed, by the geometry of its SVG alone."""

from collections import Counter, defaultdict
from itertools import pairwise
from xml.etree import ElementTree

import pytest

import gramlog
from gramlog.drawing.labels import pixels
from reference.pictures import svg_segments

APART = 5  # pixels between lines that run side by side, each under 1 wide
FORESTS = {
    "attachments": (
        "english",
        "Kim saw the dog with a telescope in the park with a cat in the park",
    ),
    "all trees": ("S -> S S | 'a'", "a " * 16),
    "gaps": ("S(x y) <- T(x, y)\nT(x u, y v) <- T(x, y), T(u, v)\nT('a', 'a')", "a " * 16),
    "cycles": ("S -> S S | T | 'a' | E S\nT -> S\nE ->", "a " * 5),
}


def boxes_of(root):
    """Give each label with the left, top, right and bottom of its frame, or else of its text."""
    boxes, frame = [], None
    for each in root:
        if each.tag.endswith("rect") and not each.get("class"):
            x, y, width, height = (int(each.get(key)) for key in ("x", "y", "width", "height"))
            frame = x, y, x + width, y + height
        elif each.tag.endswith("text"):
            x, y, half = int(each.get("x")), int(each.get("y")), pixels(each.text) / 2 + 6
            assert not frame or frame[0] <= x - half + 1
            boxes.append((each.text, frame or (x - half, y - 17, x + half, y + 7)))
            frame = None
    return boxes


def assert_apart(strokes):
    """Each is where it lies across, and where it starts and ends along."""
    by_place = defaultdict(list)
    for across, *ends in strokes:
        for near in range(int(across), int(across) + APART):
            by_place[near].append(sorted(ends))
    for spans in by_place.values():
        assert all(a[1] <= b[0] for a, b in pairwise(sorted(spans)))


@pytest.mark.parametrize("name", FORESTS)
def test_every_edge_can_be_followed(name):
    text, sentence = FORESTS[name]
    forest = (gramlog.loads if "\n" in text or "->" in text else gramlog.load)(text).parse(sentence)
    root = ElementTree.fromstring(forest.draw("svg"))
    boxes = boxes_of(root)
    edges = [svg_segments(path.get("d")) for path in root.iterfind(".//{*}path")]
    strokes = [(*a, *b) for edge in edges for a, b in edge if a != b]

    assert_apart((x, y, to_y) for x, y, to_x, to_y in strokes if x == to_x)
    assert_apart((y, x, to_x) for x, y, to_x, to_y in strokes if y == to_y)
    hulls = [(min(x, u), min(y, v), max(x, u), max(y, v)) for x, y, u, v in strokes]
    slants = [hull for hull in hulls if hull[0] < hull[2] and hull[1] < hull[3]]
    assert all(right - left < 20 and bottom - top < 10 for left, top, right, bottom in slants)
    hulls += [box for _, box in boxes]
    for _, (left, top, right, bottom) in boxes:
        assert sum(a < right and left < c and b < bottom and top < d for a, b, c, d in hulls) == 1

    def node_at(x, y):
        (label,) = (label for label, (a, b, c, d) in boxes if a <= x <= c and y in (b, d))
        return label

    followed = defaultdict(list)  # by the point where a way begins
    for edge in edges:
        followed[edge[0][0]].append(node_at(*edge[-1][1]))
    drawn = Counter((node_at(*point), *children) for point, children in followed.items())
    listed, head = Counter(), ""
    for line in forest.draw().split("\n"):
        head = line.split()[0] if "->" in line else head
        children = line.replace("->", "|").partition("| ")[2].replace("'", "").split()
        listed[head, *children] += children != ["ε"]
    assert drawn == +listed
