"""Find the slips among undefined names, which foma takes for symbols in silence.

A capital may well be a symbol. It is one if the script lists it, pairs it or rewrites it, as in
[A|B], A:a or N -> m. One that only contexts ask for was more likely meant for a class.
"""

from collections.abc import Collection, Sequence

from gramlog.base.errors import did_you_mean
from gramlog.grammars.finite_state.xfst.tokens import Token

_BEFORE_CONTEXT = ("||", "//", "\\\\", "\\/", "=>")
_AFTER_CONTEXT = (".o.", ",,", "arrow")
_BESIDE_SYMBOLS = ("|", ":", "arrow")
_LONGEST_SOUND = 2  # such as ch
_MOST_DOUBTS = 3


class BareWords:
    def __init__(self) -> None:
        self.first: dict[str, Token] = {}  # the words that were no names, where each first stood
        self.declared: set[str] = set()  # by quotes, by % or in a lexicon
        self._listed: set[str] = set()
        self._outside_contexts: set[str] = set()

    def survey(self, tokens: Sequence[Token]) -> None:
        is_context = False
        for at, token in enumerate(tokens[:-1]):
            if token.kind in _BEFORE_CONTEXT or token.kind in _AFTER_CONTEXT:
                is_context = token.kind in _BEFORE_CONTEXT
            elif token.kind == "braced":
                self._listed.update(token.text[1:-1])
            elif token.kind == "word" and not is_context:
                self._outside_contexts.add(token.text)
                if tokens[at - 1].kind in _BESIDE_SYMBOLS or tokens[at + 1].kind in _BESIDE_SYMBOLS:
                    self._listed.add(token.text)

    def warn(self, names: Collection[str]) -> None:
        doubts = [
            (token, doubt)
            for word, token in self.first.items()
            if word not in self.declared and (doubt := self._doubt(word, names))
        ]
        for place, (token, doubt) in enumerate(doubts[:_MOST_DOUBTS], 1):
            more = len(doubts) - place if place == _MOST_DOUBTS else 0
            token.warn(doubt + f" ({more:,} more words are read so)" * bool(more))

    def _doubt(self, word: str, names: Collection[str]) -> str | None:
        cure = f'so it is read as one symbol; if that is meant, write "{word}"'
        if word in names:
            return f"{word} is not defined until later, {cure}"
        if word[0] in "“”‘’":
            return 'a curly quote is a letter here; to quote a symbol, type "'
        if "?" in word:
            return f"{word} has no space beside its ?, {cure}"
        only_in_contexts = word not in self._outside_contexts
        if len(word) > _LONGEST_SOUND:
            hint = did_you_mean(word, names)
            is_slip = bool(hint) or word[0].isupper() or only_in_contexts
        else:
            hint, is_like_a_name = "", any(len(name) <= _LONGEST_SOUND for name in names)
            is_unlisted_capital = word[0].isupper() and word not in self._listed
            is_slip = is_unlisted_capital and (only_in_contexts or is_like_a_name)
        return f"{word} is not defined, {cure}{hint}" if is_slip else None
