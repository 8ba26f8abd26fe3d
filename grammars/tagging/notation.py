"""Read and write a Brill tagger.

    %brill 1                          %rules
    %mode at-once                     N -> V if tag[-1] = T and word[1,2] = the
    %unknown N                        %lexicon
    N -> V if suffix = ed             watch N

A word or tag that begins with # or % is written in double quotes.
"""

import re
from collections.abc import Iterator
from pathlib import PurePath

from gramlog.base.errors import GramlogError, Source, did_you_mean, warn
from gramlog.base.wording import with_count
from gramlog.grammars.tagging.brill import MODES, BrillTagger, Condition, Transformation
from gramlog.grammars.tagging.guesses import TESTS, Guess

VERSION = 1

_FURTHEST = 99
_DIRECTIVES = ("%brill", "%mode", "%unknown", "%rules", "%lexicon")
_SIGN = re.compile(r"^[^\S\n]*%brill\b", re.MULTILINE)
_COMMENT = re.compile(r"(?<!\S)#.*")
_RULE = re.compile(r"(\S+?)\s*(?:->|→)\s*(\S+)(?:\s+if\s+(.+))?")
_CONDITION = re.compile(r"([\w-]+)(?:\s*\[([^]]*)\])?\s*=\s*(\S+)(?:\s+and\s+(?=\S)|$)")
_OFFSET = re.compile(r"[-+]?[0-9]{1,9}")
_EXAMPLE = "N -> V if tag[-1] = T"


def recognises(source: Source) -> bool:
    return PurePath(source.name).suffix.lower() == ".brill" or bool(
        _SIGN.search(source.text[:9999])
    )


def _bare(symbol: str) -> str:
    return symbol[1:-1] if len(symbol) > 2 and symbol[0] + symbol[-1] in ('""', "“”") else symbol


def _quoted(symbol: str) -> str:
    needs_quotes = symbol[0] in "#%" or _bare(symbol) != symbol
    return f'"{symbol}"' if needs_quotes else symbol


def write_brill(tagger: BrillTagger) -> str:
    def line(rule: Guess | Transformation, conditions: list[str]) -> str:
        text = f"{_quoted(rule.old)} -> {_quoted(rule.new)}"
        text += f" if {' and '.join(conditions)}" if conditions else ""
        return text if rule.gain is None else f"{text:<60} # gain {rule.gain}"

    lines = [f"%brill {VERSION}", f"%mode {tagger.mode}"]
    if tagger.default is not None:
        lines += ["", f"%unknown {_quoted(tagger.default)}"]
        lines += [line(each, [f"{each.test} = {_quoted(each.value)}"]) for each in tagger.guesses]
    lines += ["", "%rules"]
    lines += [line(rule, list(map(_written, rule.conditions))) for rule in tagger.rules]
    lines += ["", "%lexicon"]
    lines += [f"{_quoted(word)} {_quoted(tag)}" for word, tag in sorted(tagger.lexicon.items())]
    return "\n".join(lines) + "\n"


def _written(condition: Condition) -> str:
    offsets = ",".join(map(str, condition.offsets))
    return f"{'word' if condition.of_word else 'tag'}[{offsets}] = {_quoted(condition.value)}"


def read_brill(source: Source) -> BrillTagger:
    return _Reader(source).tagger()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.number = source, 0
        self.settings: dict[str, str] = {}
        self.lexicon: dict[str, str] = {}
        self.guesses: list[Guess] = []
        self.rules: dict[int, Transformation] = {}  # by line

    def error(self, message: str) -> GramlogError:
        return GramlogError(message, self.source.at(self.number))

    def tagger(self) -> BrillTagger:
        section = None
        for number, line in enumerate(self.source.lines, 1):
            self.number = number
            if not (line := (_COMMENT.sub("", line) if "#" in line else line).strip()):
                continue
            if line[0] == "%":
                section = self.directive(*line.split()) or section
            elif section == "%lexicon":
                self.entry(line.split())
            elif section == "%rules":
                self.rule(line)
            elif section == "%unknown":
                self.guess(line)
            else:
                raise self.error(
                    'put %lexicon, %rules or %unknown before this line, or "#" for a comment'
                )
        default, mode = self.settings.get("%unknown"), self.settings.get("%mode")
        if not self.lexicon and default is None:
            raise GramlogError(
                f"{self.source.name} has no %lexicon and no %unknown, so it tags nothing"
            )
        if self.rules and mode is None:
            self.number = min(self.rules)
            raise self.error(f"say how rules apply, with a line %mode {' or '.join(MODES)}")
        self.warn_of_idle_rules(
            {default or "", *self.lexicon.values(), *(g.new for g in self.guesses)}
        )
        rules = tuple(self.rules.values())
        return BrillTagger(self.lexicon, default, tuple(self.guesses), rules, mode or MODES[0])

    def directive(self, name: str, *values: str) -> str | None:
        """Give the section that it opens."""
        if name not in _DIRECTIVES:
            advice = did_you_mean(name, _DIRECTIVES) or '; a word that begins with % needs "quotes"'
            raise self.error(f"there is no directive {name}{advice}")
        if name in ("%rules", "%lexicon"):
            if values:
                raise self.error(f"{name} stands alone on its line")
            return name
        value = "-".join(values).lower() if name == "%mode" else _bare(" ".join(values))
        if name == "%brill" and value not in ("", str(VERSION)):
            raise self.error(f"this gramlog reads version {VERSION} of Brill taggers, not {value}")
        if name == "%mode" and value not in MODES:
            raise self.error(f"the mode is one of {', '.join(MODES)}")
        if name == "%unknown" and len(values) != 1:
            raise self.error(
                "%unknown takes the first guess for an unknown word, as in %unknown NN"
            )
        if self.settings.setdefault(name, value) != value:
            raise self.error(f"the tagger already has {name} {self.settings[name]}")
        return name if name == "%unknown" else None

    def entry(self, cells: list[str]) -> None:
        if len(cells) != 2:
            is_rule = _RULE.fullmatch(" ".join(cells))
            advice = "; rules come after %rules" if is_rule else ", as in: watch N"
            raise self.error(f"a line of the lexicon is a word and its commonest tag{advice}")
        word, tag = map(_bare, cells)
        if self.lexicon.setdefault(word, tag) != tag:
            raise self.error(f'"{word}" already has the tag {self.lexicon[word]}')

    def parts(self, line: str, example: str) -> tuple[str, str, list[re.Match[str]]]:
        if not (found := _RULE.fullmatch(line)):
            raise self.error(f"expected a rule such as {example}")
        return _bare(found[1]), _bare(found[2]), list(self.conditions(found[3] or "", example))

    def conditions(self, text: str, example: str) -> Iterator[re.Match[str]]:
        at = 0
        while at < len(text):
            if not (found := _CONDITION.match(text, at)):
                raise self.error(f'cannot read the condition "{text[at:]}"; write as in {example}')
            yield found
            at = found.end()

    def guess(self, line: str) -> None:
        old, new, tests = self.parts(line, "N -> V if suffix = ed")
        if len(tests) != 1 or tests[0][1] not in TESTS or tests[0][2] is not None:
            raise self.error(f"a rule for unknown words has one of the tests {', '.join(TESTS)}")
        self.guesses.append(Guess(old, new, tests[0][1], _bare(tests[0][3])))

    def rule(self, line: str) -> None:
        old, new, tests = self.parts(line, _EXAMPLE)
        conditions = []
        for kind, places, value in (each.groups("") for each in tests):
            texts = places.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-").split(",")
            texts = [text.strip() for text in texts]
            if kind not in ("tag", "word") or not all(map(_OFFSET.fullmatch, texts)):
                raise self.error(f"a condition is on tag[N] or word[N], as in {_EXAMPLE}")
            if max(map(abs, offsets := tuple(map(int, texts)))) > _FURTHEST:
                raise self.error(f"a rule can look {_FURTHEST} words away at most")
            conditions.append(Condition(kind == "word", offsets, _bare(value)))
        self.rules[self.number] = Transformation(old, new, tuple(conditions))

    def warn_of_idle_rules(self, tags: set[str]) -> None:
        tags |= {rule.new for rule in self.rules.values()}
        idle = [
            (number, tag)
            for number, rule in self.rules.items()
            for tag in (rule.old, *(each.value for each in rule.conditions if not each.of_word))
            if tag not in tags
        ]
        if idle:
            number, tag = idle[0]
            message = f"this rule never applies, as no word gets the tag {tag}"
            message = with_count(message, len(dict(idle))) + did_you_mean(tag, tags)
            warn(message, self.source.at(number))
