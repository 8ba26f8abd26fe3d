"""The commands of a script, with the shortened forms that foma allows."""

import re
from collections.abc import Callable

from gramlog.base.errors import GramlogError, Source, did_you_mean
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.symbols import SAME, UNKNOWN
from gramlog.grammars.finite_state.xfst.operators import POSTFIX


def _closed(net: Net) -> Net:
    return net.relabelled(
        lambda *label: [] if {SAME, UNKNOWN} & {*label} else [label], net.alphabet
    )


# What a command does to the top machine, to the top two, or to all from the top down.
ONE: dict[str, Callable[[Net], Net]] = {
    "invert": algebra.inverse,
    "reverse": algebra.reversal,
    "upper-side": algebra.upper_side,
    "lower-side": algebra.lower_side,
    "negate": algebra.complement,
    "one-plus": POSTFIX["+"],
    "zero-plus": algebra.star,
    "optional": lambda net: algebra.repeated(net, 0, 1),
    "close": _closed,
}
TWO = {"crossproduct": ".x.", "minus": "-", "ignore": "/"}
ALL = {"compose": ".o.", "concatenate": "", "intersect": "&", "union": "|", "shuffle": "<>"}

# A word may be cut short anywhere after its "/". The first spelling that fits is taken.
_SPELLINGS = {
    "regex": "re/ad re/gex, re/gex",
    "lexc": "re/ad lexc, lexc",
    "att": "re/ad att, ratt, att",
    "text": "re/ad text, text",
    "spaced-text": "re/ad spaced-text, spaced-text",
    "unread": "re/ad prol/og, rpl, compile-replace, extract, examb, exunamb, ambiguous, letter, "
    "fac/torize, seq/uentialize, sigma net, label net, twosided, tfd, list, substring",
    "define": "de/fine",
    "undefine": "und/efine",
    "source": "sou/rce",
    "push": "pu/sh def/ined, pu/sh",
    "pop": "po/p",
    "clear": "clear",
    "turn": "tu/rn",
    "rotate": "rot/ate",
    "load defined": "load defined, loadd",
    "load": "load stack, load",
    "save defined": "save defined, saved",
    "save": "save stack, save, ss",
    "write": "wr/ite att, wr/ite prolog, wr/ite, watt, wpl, export",
    "system": "sy/stem, view",
    "eliminate": "eliminate flags, eliminate flag",
    "substitute symbol": "sub/stitute sym/bol",
    "substitute defined": "sub/stitute def/ined",
    "quit": "quit, exit, bye",
    "set": "set",
    "apply": "apply up, apply down, apply med, up, down, med",
    "show": "pr/int, words, pairs, net, dot, upp/er-words, low/er-words, random-words, "
    "random-upper, random-lower, random-pairs, sig/ma, siz/e, pss, psz, shortest-string",
    "echo": "echo",
    "nothing": "test, equ, tfu, tid, tnn, tnu, tlu, tuu, tunam, tseq, show, help, apropos, "
    "na/me, min/imize, det/erminize, pru/ne, so/rt, comp/act sig/ma, compl/ete, cleanup, "
    "epsilon-remove, assert-stack, re/ad cmatrix, inspect",
    "invert": "inv/ert",
    "reverse": "rev/erse",
    "negate": "neg/ate",
    "compose": "compo/se",
    "concatenate": "conc/atenate",
    "crossproduct": "cross/product",
    "union": "uni/on",
    **{name: name for name in ("upper-side", "lower-side", "one-plus", "zero-plus", "optional")},
    **{name: name for name in ("close", "minus", "ignore", "intersect", "shuffle")},
}
_WORDS = re.compile(r"([a-z-]+)(?![^\s;<>\[])(?:[ \t]+([a-z-]+)(?![^\s;<>\[]))?")
_ASSIGNMENT = re.compile(r"(?!(?:echo|regex|up|down)\s)[^\s=#!]+[ \t]*=(?!>)")


def _fits(word: str | None, spelling: str) -> bool:
    least, _, rest = spelling.partition("/")
    return word is not None and word.startswith(least) and (least + rest).startswith(word)


def command_at(source: Source, at: int) -> tuple[str, int]:
    """Give the command's name, and the offset after its words."""
    if assignment := _ASSIGNMENT.match(source.text, at):
        return "assign", assignment.end()
    if words := _WORDS.match(source.text, at):
        for count in (2, 1):
            for name, spellings in _SPELLINGS.items():
                for parts in map(str.split, spellings.split(",")):
                    if len(parts) == count and all(map(_fits, words.groups(), parts)):
                        return name, words.end(count)
    word = source.text[at : at + 40].split()[0]
    hint = did_you_mean(word, ["define", "regex", "read", "source", "push", "echo", *ONE, *ALL])
    hint = hint or "; an expression begins with regex or define, and a comment with #"
    raise GramlogError(f"{word} is not a command{hint}", source.at_offset(at))
