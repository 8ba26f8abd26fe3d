"""Read a hidden Markov model. With `</s>` among the next tags, it has an end state.

%hmm 1
%transitions
<s> -> N 1
N -> N 0.2   V 0.8
V -> N 1/2   </s> 1/2
%emissions
N -> boats 1
V -> sail 1
"""

import math
import re
from collections.abc import Iterator
from fractions import Fraction

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source, did_you_mean
from gramlog.grammars.formalism import Formalism, ReadOptions
from gramlog.grammars.markov.chain import END, START, Probability, State
from gramlog.grammars.markov.grammar import as_grammar
from gramlog.grammars.markov.hmm import HIGHEST_ORDER, Hmm, Row
from gramlog.grammars.markov.hmm_writer import VERSION
from gramlog.grammars.treebank.record import CHOICES

_HEADING = re.compile(r"^[^\S\n]*%(?:hmm|transitions)\b", re.MULTILINE)
_FRACTION = re.compile(r"[0-9]{1,99}(?:/[1-9][0-9]{0,99})?")
_ESCAPE = re.compile(r"\\(?:u(?!d[89a-f])([0-9a-f]{4})|(.))")
_QUOTED = re.compile(r"""'(.+)'|"(.+)"|‘(.+)’|“(.+)”""")
_ARROWS = "->", "→"
_SECTIONS = "%transitions", "%emissions"
_DIRECTIVES = "%hmm", "%unknown", "%split", "%interpolate", *_SECTIONS
_TOLERANCE = 0.011  # so three times 0.33 will do


def recognises(source: Source) -> bool:
    return "%transitions" in source.text and _HEADING.search(source.text) is not None


def read_hmm(source: Source, options: ReadOptions) -> Formalism:
    if options.start is not None:
        raise GramlogError("a hidden Markov model has no start symbol to choose")
    reader = _Reader(source)
    return as_grammar(reader.read(), options.limits, reader.doubts())


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self._line = source, 1
        self._tables: dict[str, dict[State, Row]] = {section: {} for section in _SECTIONS}
        self._lines: dict[tuple[str, State], int] = {}  # where each row begins
        self._mentions: dict[str, int] = {}  # where the transitions first name each tag
        self._section, self._unknown, self._split = "", "none", ""
        self._mixture: tuple[Probability, ...] = ()
        self._mixture_line = 0

    def _place(self, field: int = 0) -> Place:
        starts = [m.start() for m in re.finditer(r"\S+", self._source.at(self._line).text)]
        return self._source.at(self._line, starts[field] + 1 if starts else None)

    def read(self) -> Hmm:
        for self._line, line in enumerate(self._source.lines, 1):  # noqa: B020
            fields = line.split()
            if "#" in line:
                fields = fields[: next((n for n, f in enumerate(fields) if f[0] == "#"), None)]
            if fields and fields[0][0] == "%":
                self._directive(fields)
            elif fields:
                self._row(fields)
        transitions, emissions = self._tables.values()
        for section, table in self._tables.items():
            if not table:
                raise GramlogError(f"the model has no {section}", self._source.at(1))
        for tag, line_number in self._mentions.items():
            if tag not in (START, END) and (tag,) not in emissions:
                hint = did_you_mean(tag, [known for (known,) in emissions])
                raise GramlogError(f"{tag} has no emissions{hint}", self._source.at(line_number))
        order = max(map(len, transitions)) + 1
        if self._mixture and len(self._mixture) != order:
            message = f"expected {order} weights: one for each length of context, from none"
            raise GramlogError(message, self._source.at(self._mixture_line))
        if not any(set(context) <= {START} for context in transitions):
            message = f'no line says how a sentence begins, as "{START} -> N 1" does'
            raise GramlogError(message, self._source.at(min(self._lines.values())))
        rows = {tag: row for (tag,), row in emissions.items()}
        model = Hmm(transitions, rows, self._mixture, self._unknown, self._split)
        for word, parts in model.lexicon.items() if self._split else ():
            if len(parts) > len(set(map(model.tag, parts))):  # or a tagging would have two paths
                line_number = max(self._lines["%emissions", (part,)] for part in parts)
                message = f"two parts of one tag emit {word}"
                raise GramlogError(message, self._source.at(line_number))
        return model

    def _directive(self, fields: list[str]) -> None:
        match fields:
            case ["%transitions" | "%emissions" as section]:
                self._section = section
            case ["%hmm", *version]:
                if version not in ([], [str(VERSION)]):
                    message = f"this gramlog reads version {VERSION} of the format; upgrade it"
                    raise GramlogError(message, self._place(1))
            case ["%unknown", scheme] if scheme in CHOICES["unknown"]:
                self._unknown = scheme
            case ["%unknown", *_]:
                raise GramlogError(f"expected {' or '.join(CHOICES['unknown'])}", self._place(-1))
            case ["%split", mark]:
                self._split = mark
            case ["%interpolate", _, *_]:
                self._mixture = tuple(self._number(fields, n) for n in range(1, len(fields)))
                self._mixture_line = self._line
            case _:
                message = f"expected a line with one of {', '.join(_DIRECTIVES)}"
                raise GramlogError(message, self._place())

    def _row(self, fields: list[str]) -> None:
        if not self._section:
            message = 'expected %transitions or %emissions; a comment begins with "#"'
            raise GramlogError(message, self._place())
        is_emission = self._section == "%emissions"
        arrow = next((n for n, field in enumerate(fields) if field in _ARROWS), -1)
        if arrow < 0 or arrow + 1 == len(fields) or (is_emission and arrow != 1):
            example = "N -> boats 0.6  tea 0.4" if is_emission else "N -> V 0.6  N 0.4"
            raise GramlogError(f'expected a line such as "{example}"', self._place())
        if arrow >= HIGHEST_ORDER:
            raise GramlogError("a context has at most two tags", self._place())
        left = tuple(map(_symbol, fields[:arrow]))
        if END in left or (START in left and (is_emission or left[0] != START)):
            raise GramlogError(f"{START} and {END} only mark a sentence's ends", self._place())
        row = self._tables[self._section].setdefault(left, {})
        self._lines.setdefault((self._section, left), self._line)
        for n in range(arrow + 1, len(fields), 2):
            if (outcome := _symbol(fields[n])) in row:
                raise GramlogError(f"{outcome} has a probability already", self._place(n))
            if outcome == START and not is_emission:
                raise GramlogError(f"nothing leads to {START}; the end is {END}", self._place(n))
            if n + 1 == len(fields):
                raise GramlogError(f"expected a probability after {outcome}", self._place(n))
            row[outcome] = self._number(fields, n + 1)
        for tag in () if is_emission else (*left, *row):
            self._mentions.setdefault(tag, self._line)

    def _number(self, fields: list[str], n: int) -> Probability:
        text = fields[n]
        try:
            number = Fraction(text) if _FRACTION.fullmatch(text) else float(text)
        except ValueError:
            number = math.nan
        if not 0 <= number <= 1:
            message = "expected a probability from 0 to 1, such as 0.25 or 1/4, between spaces"
            raise GramlogError(message, self._place(n))
        return number

    def doubts(self) -> Iterator[GramlogWarning]:
        sums = {key: math.fsum(self._tables[key[0]][key[1]].values()) for key in self._lines}
        if wrong := [key for key, total in sums.items() if abs(total - 1) > _TOLERANCE]:
            section, left = first = wrong[0]
            message = (
                f"the {section[1:]} of {' '.join(left) or 'no context'} sum to {sums[first]:.6g}"
            )
            others = f"; {len(wrong):,} rows miss it" * (len(wrong) > 1)
            yield GramlogWarning(f"{message}, not 1{others}", self._source.at(self._lines[first]))


def _symbol(field: str) -> str:
    if field[0] in "'\"‘“" and (quoted := _QUOTED.fullmatch(field)):
        field = quoted[quoted.lastindex or 0]
    return _ESCAPE.sub(lambda m: m[2] or chr(int(m[1], 16)), field) if "\\" in field else field
