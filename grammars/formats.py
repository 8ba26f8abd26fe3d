"""Choose the reader for a file: by the format named, else the suffix, else the content.

A reader is imported only when it is needed, so that no grammar pays for the other formalisms.
"""

from importlib import import_module
from pathlib import PurePath
from typing import NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, Source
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
_MCFG = _Reader("mcfg.reader", "read_mcfg")
_RUSTOMATA = _Reader("mcfg.rustomata", "read_rustomata")
_MG = _Reader("minimalist.mg_reader", "read_mg")
_PROLOG = _Reader("minimalist.prolog_reader", "read_prolog")
_FCFG = _Reader("features.reader", "read_fcfg")
_TAG = _Reader("tag.reader", "read_tag")
_CCG = _Reader("ccg.reader", "read_ccg")
_SCFG = _Reader("synchronous.reader", "read_scfg")
_BNF = _Reader("bnf.reader", "read_bnf")
_EBNF = _Reader("bnf.reader", "read_ebnf")
_LARK = _Reader("lark_notation.reader", "read_lark")

# Of several readers, the first that recognises the content reads it, or else the last.
_FORMATS = {
    "cfg": (_CFG,),
    "pcfg": (_CFG,),
    "mcfg": (_MCFG,),
    "wmcfg": (_MCFG,),
    "pmcfg": (_RUSTOMATA, _MCFG, _RUSTOMATA),
    "mg": (_PROLOG, _MG),
    "pl": (_PROLOG,),
    "fcfg": (_FCFG,),
    "tag": (_TAG,),
    "ccg": (_CCG,),
    "scfg": (_SCFG,),
    "lark": (_LARK,),
    "bnf": (_BNF,),
    "ebnf": (_EBNF,),
}
_ANY_FORMAT = (_LARK, _BNF, _SCFG, _CCG, _TAG, _PROLOG, _MG, _RUSTOMATA, _MCFG, _FCFG, _CFG)


def read_grammar(source: Source, format: str | None, options: ReadOptions) -> Formalism:
    record = read_record(source)
    readers: tuple[_Reader, ...]
    if format is None and record:  # whoever named the file could not know which `induce` gives
        readers = _MCFG, _CFG
    elif format is None:
        readers = _FORMATS.get(PurePath(source.name).suffix[1:].lower(), _ANY_FORMAT)
    elif (name := str(format).lower().removeprefix(".")) in _FORMATS:
        readers = _FORMATS[name]
    else:
        raise GramlogError(f"unknown format {format}; the formats are {', '.join(_FORMATS)}")
    reader = next((each for each in readers[:-1] if each.recognises(source)), readers[-1])
    formalism = reader.read(source, options)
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
