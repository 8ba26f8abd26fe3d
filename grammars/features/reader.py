"""Read .fcfg files.

%start S
S -> NP[AGR=?a] VP[AGR=?a, +FIN]
NP[AGR=[NUM=sg, PER=3]] -> 'she' | 'it'
VP/?x -> V NP/?x

Each alternative may end in a weight, such as [0.5].
"""

import re
from collections.abc import Sequence

from lark import Token

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.grammars.features.backbone import Backbone
from gramlog.grammars.features.encoder import Encoder, name_of
from gramlog.grammars.features.fcfg import Fcfg
from gramlog.grammars.features.syntax import SYNTAX, WrittenStructure
from gramlog.grammars.features.unification import select
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation.assembly import assemble, by_line, one_of_each_shape
from gramlog.grammars.notation.recognition import bare_code, most_lines
from gramlog.grammars.notation.repeats import Distinct, repeated_rule
from gramlog.grammars.notation.rule_weights import RuleWeights
from gramlog.grammars.notation.spelling import read_quoted
from gramlog.grammars.notation.start_symbol import Declared, choose_start
from gramlog.grammars.pmcfg import Ref, Rule

_NO_CATEGORY = re.compile(r"""'[^'\n]*'|"[^"\n]*"|#.*""")
_FEATURE = re.compile(r"\w\[[^\S\n]*(?:[+-][^\W\d]\w*[^\S\n]*[,\]]|[^\W\d]\w*[^\S\n]*=)|/\?\w")


def recognises(source: Source) -> bool:
    """Look for a feature outside quotes, unless most rules have a weight and none a variable."""
    text = source.text
    if not (_FEATURE.search(text) and _FEATURE.search(_NO_CATEGORY.sub("", text))):
        return False
    code = bare_code(source)
    return "=?" in code or not most_lines(code, r".*\s\[[0-9.][-0-9./eE]*\]\s*$")


def read_fcfg(source: Source, options: ReadOptions) -> Fcfg:
    statements = SYNTAX.parse(source)
    heads = {name_of(each[0]) for each in statements if not isinstance(each[0], Token)}
    sides = (side for each in statements if not isinstance(each[0], Token) for side in each[1:])
    weighted, empty = any(map(_weight_of, sides)), {"ε", *({"ϵ", "λ"} - heads)}
    reader = _Reader(source, Encoder(options.limits, options.meanings), empty, weighted)
    declared = first = None
    starts: list[Declared] = []
    for statement in statements:
        if isinstance(statement[0], Token):
            declared = statement[1]
            at = source.at_token(declared.opening)
            starts.append((at.text[at.column - 1 :].partition("#")[0].strip(), at))
            continue
        first = first or statement[0]
        for alternative in statement[1:]:
            reader.add(statement[0], alternative)
    if first is None:
        raise GramlogError("this grammar is empty: it has no rules", source.at(1))
    reader.weights.require_all_or_none()
    origin, start = source, declared or first
    place: Place | None = source.at_token(start.opening)
    if options.start is not None:
        origin, place = Source("<start>", options.start.strip()), None
        start = SYNTAX.parse(origin, "category")
    doubts = reader.encoder.warnings()  # the start may be a left side, which is now read again
    goal = select(reader.encoder.graph([start], 0, origin), [0])
    name, rules = name_of(start), reader.rules.kept
    shapes = one_of_each_shape(rules)
    _, undefined = assemble(shapes, source, weighted=False, start=name, start_place=place)
    grammar = Backbone(
        name, rules, weighted, source, signature=reader.encoder.signature(), goal=goal
    )
    if reader.encoder.has_values:
        from gramlog.grammars.features.meanings_apart import with_meanings_apart

        grammar = with_meanings_apart(grammar, is_start_given=start is not first)
    *_, rivals = choose_start(options.start, starts)
    return Fcfg(grammar, warnings=by_line(rivals, reader.rules.warnings, doubts, undefined))


def _weight_of(alternative: Sequence[WrittenStructure | Token]) -> Token | None:
    last = alternative[-1] if alternative else None
    return last if isinstance(last, Token) and last.type == "WEIGHT" else None


class _Reader:
    def __init__(self, source: Source, encoder: Encoder, empty: set[str], weighted: bool) -> None:
        self.source, self.encoder, self.empty = source, encoder, empty
        self.rules = Distinct(source, weighted, repeated_rule)
        self.weights = RuleWeights(source)

    def add(self, head: WrittenStructure, alternative: Sequence[WrittenStructure | Token]) -> None:
        items: list[str | Ref] = []
        body: list[str] = []
        parts: list[WrittenStructure | None] = []
        line, given = head.opening.line or 0, _weight_of(alternative)
        weight, decimal = (
            self.weights.in_brackets(given, line) if given else self.weights.missing(line, 1)
        )
        for part in alternative[: -1 if given else None]:
            if isinstance(part, Token):
                if word := read_quoted(part, self.source.at_token):
                    items.append(word)
                    parts.append(None)
            elif part.opening not in self.empty or part.slash:
                items.append(Ref(len(body), 0))
                body.append(name_of(part))
                parts.append(part)
        graph = self.encoder.graph([*parts, head], len(self.rules), self.source)
        rule = Rule(name_of(head), tuple(body), (tuple(items),), weight, line, decimal, graph)
        key = rule.components, select(graph, range(len(parts) + 1), False)
        self.rules.add(key, rule)
