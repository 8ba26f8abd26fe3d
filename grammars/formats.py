"""Choose the reader for a file: by the format named, else the suffix, else the content.

A reader is imported only when it is needed, so that no grammar pays for the other formalisms.
"""

import re
from contextlib import suppress
from importlib import import_module
from pathlib import PurePath
from typing import NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, LimitError, Source
from gramlog.grammars.formalism import Formalism, ReadOptions
from gramlog.grammars.treebank.record import read_record


class _Reader(NamedTuple):
    """A module with that function and, unless it is a last resort, `recognises(source)`."""

    module: str
    function: str

    def recognises(self, source: Source) -> bool:
        return bool(import_module(f"gramlog.grammars.{self.module}").recognises(source))

    def read(self, source: Source, options: ReadOptions) -> Formalism:
        read = getattr(import_module(f"gramlog.grammars.{self.module}"), self.function)
        with collector_paused():
            formalism: Formalism = read(source, options)
        return formalism


_CFG = _Reader("cfg.reader", "read_cfg")
_PCFG = _Reader("cfg.reader", "read_pcfg")
_RULE_TABLE = _Reader("cfg.rule_tables", "read_rule_table")
_MCFG = _Reader("mcfg.reader", "read_mcfg")
_RUSTOMATA = _Reader("mcfg.rustomata", "read_rustomata")
_MG = _Reader("minimalist.mg_reader", "read_mg")
_PROLOG = _Reader("minimalist.prolog_reader", "read_prolog")
_PYTHON_MG = _Reader("minimalist.python_mg", "read_python_mg")
_LIKE_PYTHON_MG = _Reader("minimalist.python_mg", "read_guessed")
_FCFG = _Reader("features.reader", "read_fcfg")
_LCFG = _Reader("bilexical.reader", "read_lcfg")
_ARPA = _Reader("markov.arpa", "read_arpa")
_HMM = _Reader("markov.hmm_reader", "read_hmm")
_TAG = _Reader("tag.reader", "read_tag")
_CCG = _Reader("ccg.reader", "read_ccg")
_LAMBEK = _Reader("lambek.reader", "read_lambek")
_SCFG = _Reader("synchronous.reader", "read_scfg")
_DCG = _Reader("dcg.reader", "read_dcg")
_BNF = _Reader("bnf.reader", "read_bnf")
_EBNF = _Reader("bnf.reader", "read_ebnf")
_LARK = _Reader("lark_notation.reader", "read_lark")

# Of several readers, the first that recognises the content reads it, or else the last.
_FORMATS = {
    "cfg": (_CFG,),
    "pcfg": (_PCFG,),
    "mcfg": (_MCFG,),
    "wmcfg": (_MCFG,),
    "pmcfg": (_RUSTOMATA, _MCFG, _RUSTOMATA),
    "mg": (_PROLOG, _MG),
    "pl": (_DCG, _PROLOG),
    "python-mg": (_PYTHON_MG,),
    "dcg": (_DCG,),
    "fcfg": (_FCFG,),
    "lcfg": (_LCFG,),
    "tag": (_TAG,),
    "ccg": (_CCG,),
    "lambek": (_LAMBEK,),
    "scfg": (_SCFG,),
    "lark": (_LARK,),
    "bnf": (_BNF,),
    "ebnf": (_EBNF,),
    "arpa": (_ARPA,),
    "hmm": (_HMM,),
}
_ANY_FORMAT = (
    _RULE_TABLE,
    _LCFG,
    _LARK,
    _DCG,
    _TAG,
    _BNF,
    _SCFG,
    _CCG,
    _LAMBEK,
    _PROLOG,
    _LIKE_PYTHON_MG,
    _MG,
    _RUSTOMATA,
    _MCFG,
    _FCFG,
    _CFG,
)
_ARROW_RULE = re.compile(r"[^\S\n]*[^\s\[(#]+[^\S\n]+(?:->|→)")


def suffix_suits(name: str, format: str) -> bool:
    """Tell whether a file of this name would be taken to be in this format, if it is."""
    readers = _FORMATS.get(PurePath(name).suffix[1:].lower())
    return readers is None or any(r.module == _FORMATS[format][-1].module for r in readers)


def _readers(source: Source, format: str | None) -> tuple[_Reader, ...]:
    if format is not None:
        if (name := str(format).lower().removeprefix(".")) in _FORMATS:
            return _FORMATS[name]
        raise GramlogError(f"unknown format {format}; the formats are {', '.join(_FORMATS)}")
    if readers := _FORMATS.get(PurePath(source.name).suffix[1:].lower()):
        return (_PROLOG, _LIKE_PYTHON_MG, _MG) if _MG in readers else readers
    for sign, reader in ("\\data\\", _ARPA), ("%transitions", _HMM):
        if sign in source.text and reader.recognises(source):
            return (reader,)
    from gramlog.grammars.unreadable import refuse_other_notations

    refuse_other_notations(source)
    return _ANY_FORMAT


def _read(readers: tuple[_Reader, ...], source: Source, options: ReadOptions) -> Formalism:
    if readers is _ANY_FORMAT and _is_mostly_arrows(source):  # so one stray line decides nothing
        readers = tuple(each for each in readers if each not in (_PROLOG, _MG, _TAG))
    reader = next((each for each in readers[:-1] if each.recognises(source)), readers[-1])
    return reader.read(source, options)


def _is_mostly_arrows(source: Source) -> bool:
    lines = [line for line in source.lines if line.strip() and line.lstrip()[0] not in "#%|"]
    return 2 * sum(_ARROW_RULE.match(line) is not None for line in lines) > len(lines)


def _retry_or_explain(
    error: GramlogError, readers: tuple[_Reader, ...], source: Source, options: ReadOptions
) -> Formalism:
    """Read a .cfg file that is plainly BNF or a DCG, or else raise the error that helps most."""
    from gramlog.grammars.unreadable import blame_title, refuse_other_notations

    refuse_other_notations(source, by_suffix=False)
    if readers == (_CFG,) and (
        other := next((r for r in (_DCG, _BNF) if r.recognises(source)), None)
    ):
        with suppress(GramlogError):
            return other.read(source, options)
    blame_title(error, source, lambda rest: _read(readers, rest, options), _comment_sign)
    raise error


def _comment_sign(source: Source) -> str:
    return "%" if _DCG.recognises(source) or _PROLOG.recognises(source) else "#"


def read_grammar(source: Source, format: str | None, options: ReadOptions) -> Formalism:
    record = read_record(source)
    is_induced = format is None and record  # its suffix need not match what `induce` wrote
    readers = (_LCFG, _MCFG, _CFG) if is_induced else _readers(source, format)
    try:
        formalism = _read(readers, source, options)
    except LimitError:
        raise
    except GramlogError as error:
        if readers in ((_ARPA,), (_HMM,)):
            raise
        formalism = _retry_or_explain(error, readers, source, options)
    if options.spic and formalism.format != "mg":
        raise GramlogError(f"--spic is for minimalist lexicons, and {source.name} is not one")
    categorial = options.combinators, options.category_bound, options.normal_form
    if formalism.format != "ccg" and categorial != (None, None, None):
        raise GramlogError(
            "--combinators, --category-bound and --normal-form are for categorial lexicons, "
            f"and {source.name} is not one"
        )
    if record and formalism.is_own_lowering:
        from gramlog.grammars.treebank.induced import with_record

        return with_record(formalism, record)
    return formalism
