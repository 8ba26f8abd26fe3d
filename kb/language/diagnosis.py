"""Name the likely cause of a syntax error in Datalog, where it is a habit from another language."""

import re

_QUOTE_IT = "put a name with other characters than letters, digits and _ in quotes"

# What the line ends with before the error, what it goes on with, and the cause.
_CAUSES = [
    (
        "",
        r"[^@]*= @\w+\(|(= )?@\w+\(",
        "only the parser of a feature grammar has functions marked @",
    ),
    ("", r"/\*", "this comment never ends"),
    ("", r"""'(?:[^'\\]|\\.)*\\?$|"(?:[^"\\]|\\.)*\\?$""", "this quote is not closed on its line"),
    ("", r"[‘’“”]", "quotes must be straight: ' or \""),
    ("", r"[0-9]+\.[0-9]", "numbers are integers; quote this one to make it text"),
    ("", r"[0-9]+[^\W\d]", "put a name that begins with a digit in quotes"),
    (r"(^|\.)\s*", r"#|//", "a comment begins with %"),
    (r"(^|\.)\s*", r":-", "this clause has no head; a goal begins with ?-"),
    (r"(^|\.)\s*", r"\[[^]]*\d", "a weight goes before the full stop, as in p(a) [1/2]."),
    (r"\]\s*", r":-|[,;]", "a weight goes at the end of its clause, as in p :- q, r [1/2]."),
    (r"\)\s*", r"\[[^]]*$", "this weight is not closed on its line"),
    ("", r"\[", "Datalog has no lists"),
    (r"(:-|,)\s*", r"[!~]\s*\w", "negation is written with not"),
    ("", r"←|<-|:=", "the sign between a head and its body is :-"),
    ("", r"-?->", "this looks like a grammar rule, and a Datalog clause is expected"),
    (r"\([^()]*\w", r"\(", "an argument cannot have arguments: Datalog has no compound terms"),
    (r"\w", r"[$^@&]", _QUOTE_IT),
]


def diagnose(before: str, rest: str) -> str | None:
    for ending, beginning, cause in _CAUSES:
        if re.match(beginning, rest) and re.search(f"(?:{ending})$", before[-200:]):
            return cause
    return None
