"""Search all of CRAFT for noun phrases over a prepositional phrase, beside NLTK's tgrep."""

import sys
from pathlib import Path

from benchmarks.harness import GRAMLOG, Race, data, process

_GOAL = "label(X,'NP'), dominates(X,_Y), like(_Y,'^PP$')"  # tgrep matches the word PP too
_TGREP = """
import sys
from pathlib import Path
from nltk.tgrep import tgrep_nodes
from nltk.tree import ParentedTree

for file in sorted(Path(sys.argv[1]).iterdir()):
    trees = (ParentedTree.fromstring(line) for line in file.open(encoding="utf-8") if line.strip())
    for number, nodes in enumerate(tgrep_nodes("NP << PP", trees), 1):
        for node in nodes:
            print(f"{file}:{number}: X = {node.pformat(margin=sys.maxsize)}")
"""


def _ours(_: Path) -> list[object]:
    return [*GRAMLOG, "search", _GOAL, data("craft")]


def _tgrep(_: Path) -> list[object]:
    return [sys.executable, "-c", _TGREP, data("craft")]


def races() -> list[Race]:
    ours, peer = process("search", _ours, str.split), process("NLTK's tgrep", _tgrep, str.split)
    return [Race("a dominance query over CRAFT", ours, peer, faster=10, megabytes=1024)]
