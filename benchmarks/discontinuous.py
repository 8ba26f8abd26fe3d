"""Best parses under the MCFG that is induced from Alpino, as whole processes with no cache.

The peer derives the whole chart. It is the `gramlog` of release de31ff7, which GRAMLOG_RELEASE must
name. It takes every 20th test sentence of up to 30 words, as all would take it a quarter of an
hour. It cannot finish those of 40 words, so they race our own short ones, for their memory alone.

    python -m benchmarks.discontinuous [MOST_WORDS]       scores the parses of the test sentences
"""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from benchmarks.harness import GRAMLOG, Contender, Race, Unavailable, data, process

_SHORT, _LONG = (range(31), 20), (range(40, 41), 1)


def races() -> list[Race]:
    ours = _parse("bounded", lambda: GRAMLOG, *_SHORT)
    return [
        Race("Alpino, up to 30 words", ours, _parse("the release", _release, *_SHORT), faster=5),
        Race(
            "Alpino, 40 words",
            _parse("40 words", lambda: GRAMLOG, *_LONG),
            ours,
            megabytes=2000,
            agree=lambda long, _: all(long),
        ),
    ]


def _release() -> list[str]:
    if command := os.environ.get("GRAMLOG_RELEASE"):
        return [command]
    raise Unavailable("GRAMLOG_RELEASE is not set")


def _parse(name: str, program: Callable[[], Sequence[str]], lengths: range, step: int) -> Contender:
    def command(folder: Path) -> list[object]:
        parse = [*program(), "parse", "alpino.mcfg", "--weights", "-i", "sentences"]
        induce = [*GRAMLOG, "induce", str(data("alpino/train.export.gz")), "-o", "alpino.mcfg"]
        subprocess.run(induce, cwd=folder, check=True, capture_output=True)
        lines = [" ".join(_words(tree)) + "\n" for tree in _gold(lengths)[::step]]
        (folder / "sentences").write_text("".join(lines), encoding="utf-8")
        return list(parse)

    return process(name, command, str.splitlines)


def _gold(lengths: range) -> list[Any]:
    import gramlog

    trees = gramlog.read_treebank(data("alpino/test.export.gz"))
    return [tree for tree in trees if len(tree.leaves()) in lengths]


def _words(tree: Any) -> list[str]:
    leaves = (leaf.partition("=") for leaf in tree.leaves())
    return [word for _, _, word in sorted(leaves, key=lambda leaf: int(leaf[0]))]


def main(most_words: str = "30") -> None:
    import gramlog

    grammar = gramlog.induce(data("alpino/train.export.gz"))
    gold = _gold(range(int(most_words) + 1))
    print(gramlog.evaluate(gold, list(gramlog.parse_corpus(grammar, map(_words, gold)))))


if __name__ == "__main__":
    main(*sys.argv[1:])
