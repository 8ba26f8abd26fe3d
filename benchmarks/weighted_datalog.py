"""A parser that a user writes in Datalog, against the one that gramlog compiles."""

import json
import re
from functools import partial
from pathlib import Path

from benchmarks.harness import GRAMLOG, Race, close, data, process

_RULE = re.compile(r"(\S+) -> (.*) \[(.*)\]")


def races() -> list[Race]:
    return [
        Race(
            f"the bundled CKY program, CRAFT as facts, {length} words",
            process("gramlog run", partial(_run, length), partial(_values, "value")),
            process("gramlog score", partial(_score, length), partial(_values, "log_weight")),
            within=10,
            megabytes=1000,
            agree=close,
        )
        for length in (10, 20)
    ]


def _sentence(length: int) -> list[str]:
    lines = data("craft-pcfg/sentences.txt").read_text(encoding="utf-8").splitlines()
    return next(words for words in map(str.split, lines) if len(words) == length)


def _run(length: int, folder: Path) -> list[object]:
    tables: dict[str, list[tuple[object, ...]]] = {
        "start": [("ROOT",)],
        "word": [(word, n, n + 1) for n, word in enumerate(_sentence(length))],
        "length": [(length,)],
    }
    rules = _RULE.findall(data("craft-pcfg/craft.pcfg").read_text(encoding="utf-8"))
    for head, body, weight in rules:
        if body[0] in "'\"":
            tables.setdefault("lexical", []).append((head, body[1:-1], weight))
        else:
            name = "binary" if " " in body else "unary"
            tables.setdefault(name, []).append((head, *body.split(), weight))
    for name, rows in tables.items():
        lines = ("\t".join(map(str, row)) + "\n" for row in rows)
        (folder / f"{name}.tsv").write_text("".join(lines), encoding="utf-8")
    return [*GRAMLOG, "run", "cky", "--facts", ".", "--semiring", "log", "--json"]


def _score(length: int, folder: Path) -> list[object]:
    return [*GRAMLOG, "score", data("craft-pcfg/craft.pcfg"), " ".join(_sentence(length)), "--json"]


def _values(key: str, output: str) -> list[float]:
    return [json.loads(line)[key] for line in output.splitlines()]
