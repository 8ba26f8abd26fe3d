"""Read a large grammar through the cache."""

import sys

from gramlog.base import cache
from gramlog.base.collector import collector_paused
from gramlog.base.errors import Source
from gramlog.grammars.formalism import Formalism, ReadOptions
from gramlog.grammars.formats import read_grammar

_ROOMS = ("", ".base", ".kb", ".grammars", ".compiler", ".solvers")  # whose code an entry rests on


@collector_paused()
def read_through_cache(
    source: Source, format: str | None, options: ReadOptions
) -> tuple[Formalism, cache.Entry | None]:
    """Also give the entry under which to keep what is compiled from the grammar."""
    code = [sys.modules[f"gramlog{room}"].__path__[0] for room in _ROOMS]
    entry = cache.entry(code, source.name, source.text, format, options)
    if entry and (kept := entry.read(given=source)):
        return kept, entry
    formalism = read_grammar(source, format, options)
    if entry is None or formalism.reads_other_files or not formalism.is_cached:
        return formalism, None
    _ = formalism.pmcfg.words, formalism.pmcfg.deduction  # every job asks, so keep these too
    entry.write(formalism, given=source)
    return formalism, entry
