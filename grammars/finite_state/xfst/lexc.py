"""Lexicons in lexc: classes of morphemes, each of which names the class that may follow.

    Multichar_Symbols +Pl
    LEXICON Root      cat Noun ;
    LEXICON Noun      # ;    +Pl:s # "weight: 1.5" ;

A lexicon may have a million entries, so each is matched whole, by one regular expression.
"""

import re
from collections import defaultdict
from collections.abc import Callable

from gramlog.base.errors import GramlogError, Source, did_you_mean, warn
from gramlog.base.wording import with_count
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.arcs import checked_cost
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.segments import COMBINING
from gramlog.grammars.finite_state.symbols import EMPTY, number, ordinary
from gramlog.grammars.finite_state.xfst.expressions import Definitions
from gramlog.grammars.finite_state.xfst.tokens import scan

_GAP = r"(?>(?:[ \t\n\f]++|!.*+)*)"
_WORD = r'(?>(?:[^ \t\n\f!";<>%]++|%[\s\S])+)'
_SECTION = r"(?:LEXICON|Lexicon)(?=[ \t]+[^\s;]+(?![^\s])(?![ \t]*;))|LEXICON(?!\S)"
_HEADING = re.compile(
    rf"{_GAP}(?:({_SECTION})[ \t]*({_WORD})?"
    r"|(Multichar_Symbols|Definitions|END(?![ \t]*\S*[ \t]*;))"
    r"(?![^\s!])|\Z)"
)
_TAIL = rf'({_WORD}){_GAP}(?:"([^"\n]*)"{_GAP})?;'
_FORM = rf"{_WORD}(?:(?:(?<=:)|(?=[ \t]+:))[ \t]+{_WORD}){{0,2}}"  # HFST allows "a : b"
_ENTRY = re.compile(rf"{_GAP}(?!LEXICON\s)(?:({_FORM}){_GAP})?{_TAIL}")
_AFTER_EXPRESSION = re.compile(_GAP + _TAIL)
_DECLARATION = re.compile(rf"{_GAP}((?:[^\s!%]|%[\s\S])+)")
_DEFINITION = re.compile(rf"{_GAP}([^\s=!]+)\s*=")
_BLANK = re.compile(_GAP)
_SIDES = re.compile(r"((?:[^:% \t]|%[\s\S])*)[ \t]*(?::[ \t]*([\s\S]*))?")
_WEIGHT = re.compile(r"\bweight:\s*(-?[0-9]*\.?[0-9]+(?:e[-+]?[0-9]+)?)", re.IGNORECASE)
_TAG = re.compile(r"[+<\[][^\W_]+[]>]?")  # +Abl, <abl> or [Abl]
_ZERO = "\0"  # stands for %0, as 0 is the empty string


def _unescaped(text: str) -> str:
    return re.sub(r"%([\s\S])", lambda found: _ZERO if found[1] == "0" else found[1], text)


def _cutter(multichar: set[str]) -> Callable[[str], list[str]]:
    """Cut a form into the longest declared symbols, and letters with their diacritics."""
    rests = defaultdict(list)  # by first character, as there may be thousands
    for symbol in sorted(multichar, key=lambda symbol: (-len(symbol), symbol)):
        rests[re.escape(symbol[0])].append(re.escape(symbol[1:]))
    patterns = [f"{first}(?:{'|'.join(rest)})" for first, rest in rests.items()]
    patterns = [pattern.replace("0", f"[0{_ZERO}]") for pattern in patterns]
    return re.compile("|".join([*patterns, f"[\\s\\S][{COMBINING}]*"])).findall


class _Numbers(dict[str, int]):
    def __missing__(self, symbol: str) -> int:
        return self.setdefault(symbol, number(symbol.replace(_ZERO, "0")))


class _Lexc:
    def __init__(self, source: Source, definitions: Definitions) -> None:
        self.source, self.definitions = source, definitions
        self.built = Builder(2)
        self.built.end(1)
        self.states = {"#": 1}
        self.defined: list[str] = []
        self.first_use: dict[str, int] = {}
        self.multichar: set[str] = set()
        self.tags: dict[str, int] = {}  # on the upper side, with the first entry that has each
        self.cut: Callable[[str], list[str]] | None = None
        self.numbers = _Numbers({"0": EMPTY})
        self.expressions: list[tuple[int, int, Net]] = []

    def error(self, at: int, message: str) -> GramlogError:
        blank = _BLANK.match(self.source.text, at)
        return GramlogError(message, self.source.at_offset(blank.end() if blank else at))

    def read(self) -> Net:
        text, at, section = self.source.text, 0, ""
        while True:
            if heading := _HEADING.match(text, at):
                section, at = heading[1] or heading[3], heading.end()
                if section in (None, "END"):
                    return self.finish()
                if heading[1] and not heading[2]:
                    raise self.error(heading.start(), "a LEXICON needs a name")
                if heading[1]:
                    self.defined.append(heading[2])
                    at = self.entries(self.state(heading[2], at), at)
            elif section == "Multichar_Symbols" and (declared := _DECLARATION.match(text, at)):
                self.multichar.add(_unescaped(declared[1]).replace(_ZERO, "0"))
                at, self.cut = declared.end(), None
            elif section == "Definitions" and (name := _DEFINITION.match(text, at)):
                tokens, at = scan(self.source, name.end())
                self.definitions.nets[name[1]] = self.definitions.compile(tokens)
            elif section == "Definitions":
                raise self.error(at, "a definition is written Name = expression ;")
            else:
                raise self.error(at, "expected Multichar_Symbols, Definitions or LEXICON")

    def state(self, name: str, at: int) -> int:
        if name not in self.states:
            self.states[name], self.first_use[name] = self.built.state(), at
        return self.states[name]

    def entries(self, state: int, at: int) -> int:
        """Read up to the next heading, and give its offset."""
        cut = self.cut = self.cut or _cutter(self.multichar)
        text, symbol, states = self.source.text, self.numbers.__getitem__, self.states
        while True:
            if entry := _ENTRY.match(text, at):
                form, after, gloss = entry.groups("")
                if form.isalpha():
                    upper = lower = list(map(symbol, cut(form)))
                else:
                    sides = self.sides(form, at)
                    upper, lower = (list(map(symbol, cut(side))) for side in sides)
                    for tag in _TAG.findall(sides[0].replace(_ZERO, "0")):
                        self.tags.setdefault(tag, entry.start(1))
                target = states.get(after) or self.state(after, entry.start(2))
                self.built.path(state, target, upper, lower, self.cost(gloss, at) if gloss else 0)
                at = entry.end()
            elif _HEADING.match(text, at):
                return at
            else:
                at = self.expression(state, at)

    def sides(self, form: str, at: int) -> tuple[str, str]:
        if not (sides := _SIDES.fullmatch(form)):
            raise self.error(at, "an entry has one form; write a space in it as % and a space")
        return _unescaped(sides[1]), _unescaped(sides[1] if sides[2] is None else sides[2])

    def cost(self, gloss: str, at: int) -> float:
        if not (weight := _WEIGHT.search(gloss)):
            return 0
        try:
            return checked_cost(float(weight[1]))
        except GramlogError as error:
            raise self.error(at, error.message) from None

    def expression(self, state: int, at: int) -> int:
        text = self.source.text
        start = (blank := _BLANK.match(text, at)) and blank.end()
        if not start or text[start] != "<":
            raise self.error(
                at,
                "an entry is a form, the class that follows and a semicolon, as in cat Noun ; "
                'put % before a space or any of ! " ; < > % in a form',
            )
        tokens, end = scan(self.source, start + 1, ">")
        if not (tail := _AFTER_EXPRESSION.match(text, end)):
            raise self.error(end, "expected the class that follows, and a semicolon")
        cost = algebra.string([], self.cost(tail[2] or "", at))
        net = algebra.concatenation(self.definitions.compile(tokens), cost)
        self.expressions.append((state, self.state(tail[1], tail.start(1)), net))
        return tail.end()

    def warn_of_undeclared_tags(self) -> None:
        """A tag is like another if it has the same mark, and its first letter the same case."""
        declared = {tag for symbol in self.multichar for tag in _TAG.findall(symbol)}
        shapes = {(tag[0], tag[1].islower()) for tag in declared}
        missing = [t for t in self.tags if t not in declared and (t[0], t[1].islower()) in shapes]
        if missing:
            message = (
                f"{missing[0]} is not in Multichar_Symbols, so it is read as several symbols; "
                "list it there if it is a tag"
            )
            warn(with_count(message, len(missing)), self.source.at_offset(self.tags[missing[0]]))

    def finish(self) -> Net:
        if not self.defined:
            raise self.error(0, "this file has no LEXICON")
        defined = set(self.defined)
        for name, at in self.first_use.items():
            if name not in defined:
                raise self.error(at, f"no LEXICON {name} is defined{did_you_mean(name, defined)}")
        self.warn_of_undeclared_tags()
        self.definitions.bare.declared |= self.multichar | self.numbers.keys()
        alphabet = ordinary({*self.numbers.values(), *map(number, sorted(self.multichar))})
        alphabet |= algebra.joint_alphabet(net for _, _, net in self.expressions)
        for source, target, net in self.expressions:
            self.built.splice(source, target, algebra.with_alphabet(net, alphabet))
        self.built.arc(
            0, self.states["Root" if "Root" in defined else self.defined[0]], EMPTY, EMPTY
        )
        return compacted(self.built.finish(alphabet))


def read_lexc(source: Source, definitions: Definitions) -> Net:
    """Words begin in the class Root, or else in the first, and end at #."""
    if "LEXICON\xa0" in source.text:  # pasted text; elsewhere a no-break space may be a symbol
        source = Source(source.name, source.text.replace("\xa0", " "))
    return _Lexc(source, definitions).read()
