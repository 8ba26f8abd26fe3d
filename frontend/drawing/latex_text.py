r"""Take the LaTeX out of a label: DP$_i$ is DP_i, V$'$ is V', and \textit{tea} is tea."""

import re
import unicodedata

from gramlog.base.errors import GramlogError, Source, warn
from gramlog.drawing.labels import LATEX_SYMBOLS

_COMMANDS = {name: symbol for symbol, name in LATEX_SYMBOLS.items()}
_COMMANDS |= {"phi": "φ", "epsilon": "ε", "varnothing": "∅", "prime": "'", "ldots": "…"}
_COMMANDS |= {"dots": "…", "textless": "<", "textgreater": ">", "textbackslash": "\\", "ss": "ß"}
_COMMANDS |= {"textbar": "|", "textasciitilde": "~", "O": "Ø", "o": "ø", "ae": "æ", "\\": " "}
_COMMANDS |= {"1": "'", "2": "''", "0": "^0", ",": " ", " ": " "}  # the digits are qtree's
_ACCENTS = dict(
    zip("`'^~=.\"vc", "\u0300\u0301\u0302\u0303\u0304\u0307\u0308\u030c\u0327", strict=True)
)

_STYLE = re.compile(
    r"(?:text|math)(?:it|bf|rm|sf|tt|sl|up|normal)|text|emph|ensuremath|mbox|underline"
    r"|it|bf|em|sc|rm|itshape|bfseries|scshape|small|footnotesize|scriptsize|tiny|strut"
)
_ARGUMENT = r"\s*\{([^{}]*)\}"
_REWRITES = [
    (rf"\\(?:textit|mathit|mathrm|text){_ARGUMENT}", r"{\1}"),
    (r"\\textsubscript\s*", "_"),
    (r"\\textsuperscript\s*", "^"),
    (r"([_^])\{\{([^{}]*)\}\}", r"\1{\2}"),
    (r"\^\{?\\prime\}?", "'"),
    (rf"\\(?:bar|overline){_ARGUMENT}", r"\1'"),
    (rf"\\(?:sout|st){_ARGUMENT}", r"⟨\1⟩"),
    (r"\\\\\s*(?=\{?\[)", ""),  # features go under their category anyway
]
_TOKEN = re.compile(
    r"(?P<script>[_^]\{[^{}\\]*\})|\\(?P<accent>[`'^~=.\"]|[vc](?=\{))\{?(?P<letter>[A-Za-z])"
    r"|\\(?P<command>[A-Za-z]+) ?|\\(?P<sign>.)|[{}$~]"
)
_IS_LATEX = re.compile(r"^\\[a-z]{2}|^\{.* .*\}$|\$[^$]+\$|\\[A-Za-z]+\{")


def group_end(source: Source, text: str, start: int) -> int:
    """Give the end of what the brace or square bracket at `start` opens."""
    depth = 0
    for sign in re.compile(r"\\.|[{}]" if text[start] == "{" else r"[][]").finditer(text, start):
        depth += (sign[0] in "{[") - (sign[0] in "}]")
        if not depth:
            return sign.end()
    raise GramlogError("this bracket is never closed", source.at_offset(start))


def plain_text(text: str, source: Source, offset: int, is_latex: bool, unknown: set[str]) -> str:
    """Unless the tree `is_latex`, a label such as PRP$ or S\\NP is left as it is.

    `unknown` keeps the commands that have had their warning.
    """
    if not ((is_latex and re.search(r"[\\{$]", text)) or _IS_LATEX.search(text)):
        return str(text)

    def plain(token: re.Match[str]) -> str:
        if token["script"]:
            return token["script"]
        if token["accent"]:
            return token["letter"] + _ACCENTS[token["accent"]]
        if sign := token["sign"]:
            return _COMMANDS.get(sign, sign)
        if not (name := token["command"]) or _STYLE.fullmatch(name):
            return " " * (token[0] == "~")
        if name in _COMMANDS:
            return _COMMANDS[name]
        has_argument = token.string.startswith("{", token.end())
        if name not in unknown:
            unknown.add(name)
            kept = "only what is in its braces" if has_argument else "its name"
            place = source.at_offset(max(offset, source.text.find(token[0], offset)))
            warn(f"gramlog does not know LaTeX's \\{name}, and draws {kept}", place)
        return "" if has_argument else name

    text = re.sub(rf"\\textsc{_ARGUMENT}", lambda capitals: capitals[1].upper(), text)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return unicodedata.normalize("NFC", " ".join(_TOKEN.sub(plain, text).split()))
