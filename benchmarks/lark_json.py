"""A megabyte of JSON text under a Lark grammar, parsed to a tree, against Lark's LALR parser.

Both keep every token, so that the trees are the same.
"""

import json
import random
from typing import Any

from benchmarks.harness import Contender, Job, Race

GRAMMAR = r"""
?start: value
?value: object | array | ESCAPED_STRING -> string | SIGNED_NUMBER -> number
      | "true" -> true | "false" -> false | "null" -> null
array: "[" [value ("," value)*] "]"
object: "{" [pair ("," pair)*] "}"
pair: ESCAPED_STRING ":" value
%import common (ESCAPED_STRING, SIGNED_NUMBER, WS)
%ignore WS
"""
BYTES = 1_000_000
WORDS = ["tea", "rice", "the old dog", 'a "quoted" word', "telescope", "café", "New York"]


def races() -> list[Race]:
    return [
        Race(
            "1 MB of JSON under a Lark grammar, against Lark's LALR parser",
            Contender("parse to a tree", _ours),
            Contender("Lark, LALR", _lark),
            within=2,
            megabytes=1000,
        )
    ]


def text() -> str:
    chance, records, size = random.Random(0), list[str](), 0
    while size < BYTES:
        record = {
            "id": chance.randrange(10**6),
            "name": chance.choice(WORDS),
            "tags": chance.sample(WORDS, chance.randrange(4)),
            "place": {"x": round(chance.uniform(-90, 90), 4), "y": chance.randrange(1000)},
            "active": chance.choice([True, False, None]),
        }
        records.append(json.dumps(record, ensure_ascii=False))
        size += len(records[-1]) + 2
    return "[" + ",\n".join(records) + "]"


def _ends(tree: Any) -> tuple[int, int, int]:
    return len(tree.children), len(tree.children[1].children), len(tree.children[-2].children)


def _ours() -> Job:
    import gramlog

    grammar, given = gramlog.loads(GRAMMAR, "lark"), text()
    grammar.accepts("[]")
    return lambda: _ends(grammar.parse(given).kbest(1)[0].tree)


def _lark() -> Job:
    from lark import Lark

    parser = Lark(GRAMMAR, parser="lalr", keep_all_tokens=True, maybe_placeholders=False)
    given = text()
    return lambda: _ends(parser.parse(given))
