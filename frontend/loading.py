"""Make a grammar from a file, the name of a bundled grammar, text, or one of NLTK's."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gramlog.base.errors import GramlogError, Source, did_you_mean, emit
from gramlog.base.files import StrPath, nfc, read_source, text_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits, checked_limits
from gramlog.base.progress import stage
from gramlog.compiled import Settings
from gramlog.grammar import Grammar
from gramlog.grammars import library
from gramlog.grammars.formalism import Provenance, ReadOptions
from gramlog.grammars.formats import read_grammar
from gramlog.grammars.tokenizer import Tokenizer
from gramlog.tree import Tree, public

if TYPE_CHECKING:
    from gramlog.grammars.finite_state.automaton import Transducer
    from gramlog.tagger import Tagger

_WORTH_KEEPING = 30_000  # characters; a smaller grammar compiles in about the time of a look-up


def load(
    path_or_name: StrPath,
    format: str | None = None,
    start: str | None = None,
    *,
    encoding: str | None = None,
    engine: str = "native",
    strategy: str = "earley",
    limits: Limits = DEFAULT_LIMITS,
    spic: bool = False,
    lower: bool = False,
    tokenize: bool = False,
    letters: bool = False,
    combinators: str | None = None,
    category_bound: int | None = None,
    normal_form: bool | None = None,
    meanings: bool = True,
    cache: bool = True,
    through: "Transducer | Tagger | StrPath | None" = None,
) -> Grammar:
    """Read a grammar file, or the bundled grammar of that name if there is no such file.

    `path_or_name` is "-" for standard input. `format`, such as "cfg", is else told from the suffix
    or the text. `start` overrides the file's start symbol. `engine` is "native" or "pydatalog", and
    `strategy` is "earley" or "bottom-up"; neither changes an answer.

    Three keywords say how the grammar reads sentences, in all its methods. `lower` lowers the case
    of words that it lacks, `tokenize` splits off punctuation, and `letters` takes each character
    for a word. With `through`, a `Transducer`, a `Tagger` or the path of one, each word is analysed
    before the grammar sees it.

    `spic` puts the specifier island condition on a minimalist lexicon. `combinators`,
    `category_bound` and `normal_form` override the directives of a categorial one. If `meanings` is
    false, lambda terms are passed over unread. A large grammar is kept compiled on disk, unless
    `cache` is false.
    """
    if not isinstance(path_or_name, str | os.PathLike):
        raise GramlogError(f"expected a path or a name, not {type(path_or_name).__name__}")
    settings = Settings(engine, strategy, limits, Tokenizer(lower, tokenize), letters)
    options = _options(settings, start, spic, meanings, combinators, category_bound, normal_form)
    name = os.fspath(path_or_name)
    path = "-" if path_or_name == "-" else _locate(name)
    source = read_source(path, limits, encoding)
    if Path(path) != Path(name):  # messages need not say where a bundled grammar is installed
        source = Source(Path(path).name, source.text)
    return _with_machine(_read(source, format, options, settings, cache), through, encoding)


def loads(
    text: str,
    format: str | None = None,
    start: str | None = None,
    *,
    engine: str = "native",
    strategy: str = "earley",
    limits: Limits = DEFAULT_LIMITS,
    spic: bool = False,
    lower: bool = False,
    tokenize: bool = False,
    letters: bool = False,
    combinators: str | None = None,
    category_bound: int | None = None,
    normal_form: bool | None = None,
    meanings: bool = True,
    cache: bool = True,
    through: "Transducer | Tagger | StrPath | None" = None,
) -> Grammar:
    """Read a grammar from its text. The other arguments are as for `load`."""
    settings = Settings(engine, strategy, limits, Tokenizer(lower, tokenize), letters)
    options = _options(settings, start, spic, meanings, combinators, category_bound, normal_form)
    return _with_machine(_read(text_source(text), format, options, settings, cache), through)


def from_nltk(value: Any) -> Tree | Grammar:
    """Give a `Tree` for an `nltk.Tree`, or a `Grammar` for a `CFG`, `PCFG` or `FeatureGrammar`."""
    from gramlog.interop.nltk import read_nltk

    found = read_nltk(value)
    return loads(*found) if isinstance(found, tuple) else public(found)


def bundled() -> dict[str, str]:
    """Map the name of each bundled grammar to a line that describes it."""
    return {name: library.description(path) for name, path in library.grammars().items()}


def _locate(name: str) -> StrPath:
    if os.path.isfile(name):
        return Path(name) if name == "-" else name
    if path := library.find(name) or library.find_machine(name):
        return path
    if "\n" in name or "->" in name:
        raise GramlogError("this is the text of a grammar, not a path: read it with gramlog.loads")
    if not os.path.exists(name) and name.isidentifier():
        known = [*library.grammars(), *(path.name for path in Path().glob(f"{name}.*"))]
        hint = did_you_mean(name, known) or "; `gramlog grammars` lists the bundled ones"
        raise GramlogError(f"{name} is neither a file nor a bundled grammar{hint}")
    return name


def _with_machine(
    grammar: Grammar, machine: "Transducer | Tagger | StrPath | None", encoding: str | None = None
) -> Grammar:
    if machine is None:
        return grammar
    from gramlog.through import through

    return through(grammar, machine, encoding)


def _options(
    settings: Settings,
    start: str | None,
    spic: bool,
    meanings: bool,
    combinators: str | None,
    category_bound: int | None,
    normal_form: bool | None,
) -> ReadOptions:
    if not isinstance(start, str | None):
        raise GramlogError(f"the start symbol must be a string, not {start!r}")
    return ReadOptions(
        start=start and nfc(start),
        limits=checked_limits(settings.limits),
        letters=settings.letters,
        spic=spic,
        meanings=meanings,
        combinators=combinators,
        category_bound=category_bound,
        normal_form=normal_form,
    )


def _read(
    source: Source, format: str | None, options: ReadOptions, settings: Settings, cache: bool
) -> Grammar:
    if not isinstance(cache, bool):
        raise GramlogError("cache is True or False; the variable GRAMLOG_CACHE names its folder")
    if library.is_machine(source.name, format):
        from gramlog.machines import acceptor_grammar

        return acceptor_grammar(source, format, options, settings)
    with stage("reading the grammar"):
        if cache and len(source.text) > _WORTH_KEEPING:
            from gramlog.grammar_cache import read_through_cache

            formalism, entry = read_through_cache(source, format, options)
        else:
            formalism, entry = read_grammar(source, format, options), None
    for warning in formalism.warnings:
        emit(warning)
    return Grammar(formalism, settings, Provenance(source, format, options), entry)
