"""How words and labels are spelt in grammar files.

Quotes hold no escapes, as in NLTK. A word that no quotes can hold is a JSON string after a dollar
sign, $"both ' and \\"". In a label, a backslash escapes the next character.
"""

import json
import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from gramlog.base.errors import GramlogError, Place
from gramlog.base.files import nfc
from gramlog.base.typography import lookalike_hint, plain_form
from gramlog.grammars.notation.empty import EMPTY_SIGNS
from gramlog.grammars.notation.faults import BAD_JSON
from gramlog.grammars.notation.terminals import is_regex, is_unknown, shown

Text = TypeVar("Text", bound=str)

ARROW = r"(?:-->|->|→|::=)"
QUOTED_WORD = r"""'[^']*'|"[^"]*"|‘(?:[^’]|’(?=\w))*’|“[^”]*”|\$"(?:\\.|[^"\\])*\""""
QUOTED_OR_COMMENT = r"""(?<!\w)(?:'[^'\n]*'|"[^"\n]*")|(?<!\S)#.*"""
OPENING_QUOTES = ("'", '"', "‘", "“")
EMPTY_STRING = frozenset({"''", '""', "ε", "‘’", "“”"})

_ESCAPE = re.compile(r"\\(.)")
_SPECIAL = re.compile(r"""[\s|"\\\[\](){}→]|^[#%'‘“\ufeff]|^ε$|(?<=-)>|(?<=::)=""")
_ODDLY_QUOTED = re.compile(r"„.+[“”]|‚.+[‘’]|’.+’|”.+”|«.+»|».+«|‹.+›|`[^`]+['’]")


def is_quoted(token: str) -> bool:
    return token[0] in "'\"‘“" or token.startswith('$"')


def is_oddly_quoted(token: str) -> bool:
    """Tell a label that looks like a word in the quotes of another language, or of LaTeX."""
    return _ODDLY_QUOTED.fullmatch(token) is not None


def looks_like_notation(token: str) -> bool:
    return plain_form(token) in ("|", "ε", "->")


def read_word(token: str) -> str:
    """Raise ValueError for a malformed JSON string."""
    if token[0] != "$":
        return token[1:-1]
    word: str = json.loads(token[1:], strict=False)
    word.encode()  # half a surrogate pair is no text
    return nfc(word)


def read_quoted(token: Text, at: Callable[[Text], Place]) -> str:
    """Read a word in quotes. Its place is sought only if it is malformed."""
    try:
        return read_word(token)
    except ValueError:
        raise GramlogError(BAD_JSON, at(token)) from None


def read_bare(token: str) -> str:
    """Read a word without quotes, in a notation whose words need none."""
    return "" if token in EMPTY_SIGNS else read_label(str(token))


def doubtful_word(token: str, place: Place) -> GramlogError:
    """Make the error for a bare word that looks like notation, or hides a character."""
    return GramlogError(f"quote this if it is a word{lookalike_hint(token)}", place)


def write_word(terminal: str) -> str:
    word = shown(terminal)
    if is_regex(terminal):
        return word
    if not re.search(r"[\x00-\x1f]", word):
        for quote in "'\"":
            if quote not in word:
                return f"{quote}{word}{quote}"
    text = json.dumps(word, ensure_ascii=False)
    return "$" + (text if text == nfc(text) else json.dumps(word))  # NFC could join \n to an accent


def unknown_directive(terminals: Iterable[str]) -> list[str]:
    """Write the line `%unknown WORD`, if one of these terminals stands for unknown words."""
    return [f"%unknown {write_word(each)}" for each in terminals if is_unknown(each)]


def read_label(token: str) -> str:
    return nfc(_ESCAPE.sub(r"\1", token)) if "\\" in token else token


def write_label(label: str) -> str:
    text = _SPECIAL.sub(r"\\\g<0>", label)
    return "\\" + text if is_oddly_quoted(text) or looks_like_notation(text) else text


def without_layout(term: str) -> tuple[str, ...]:
    """Normalise the spaces of a lambda term, so that two spellings of it compare equal."""
    return tuple(re.findall(r"\w+|\S", term)) if term else ()
