"""How words and labels are spelt in grammar files.

Quotes hold no escapes, as in NLTK. A word that no quotes can hold is a JSON string after a dollar
sign, $"both ' and \\"". In a label, a backslash escapes the next character.
"""

import json
import re

from gramlog.base.files import composed
from gramlog.base.typography import plain_form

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
    return composed(word)


def write_word(word: str) -> str:
    if not re.search(r"[\x00-\x1f]", word):
        for quote in "'\"":
            if quote not in word:
                return f"{quote}{word}{quote}"
    text = json.dumps(word, ensure_ascii=False)
    return "$" + (text if text == composed(text) else json.dumps(word))  # \n may take an accent


def read_label(token: str) -> str:
    return composed(_ESCAPE.sub(r"\1", token)) if "\\" in token else token


def write_label(label: str) -> str:
    text = _SPECIAL.sub(r"\\\g<0>", label)
    return "\\" + text if is_oddly_quoted(text) or looks_like_notation(text) else text
