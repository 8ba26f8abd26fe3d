"""A grammar of any formalism as plain data, from which it comes back exactly.

A CFG, an MCFG or a synchronous grammar may have been computed, so it is stored as its rules. Any
other comes from a text, and is stored as its `Provenance`: its lowering stays free to change.
Users keep this data in pickles. A change to its layout needs a new `VERSION`, and a reader for the
old one.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.limits import Limits
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.formalism import Formalism, Provenance, ReadOptions
from gramlog.grammars.formats import read_grammar
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.pmcfg import Component, Pmcfg, Ref, Rule
from gramlog.grammars.stored.weights import restore_weight, store_weight
from gramlog.grammars.synchronous.grammar import Scfg, Target
from gramlog.grammars.treebank.induced import Induced, with_record
from gramlog.grammars.treebank.record import Record

VERSION = 1

Stored = dict[str, Any]
_StoredComponents = tuple[tuple[str | tuple[int, ...], ...], ...]

_OF_RULES: dict[str, type[Cfg | Mcfg | Scfg]] = {
    "cfg": Cfg,
    "pcfg": Cfg,
    "mcfg": Mcfg,
    "scfg": Scfg,
}


@collector_paused()
def store(formalism: Formalism, provenance: Provenance | None, limits: Limits) -> Stored:
    warnings = [
        (each.message, (at := each.place) and (at.file, at.line, at.column, at.text))
        for each in formalism.warnings
    ]
    if formalism.format in _OF_RULES:
        return {"warnings": warnings, **_store_rules(formalism)}
    return {"warnings": warnings, **_store_provenance(provenance or _inferred(formalism, limits))}


@collector_paused()
def restore(stored: Stored, limits: Limits) -> tuple[Formalism, Provenance | None]:
    provenance = None if "rules" in stored else _restore_provenance(stored, limits)
    formalism = _read(provenance) if provenance else _restore_rules(stored)
    warnings = (GramlogWarning(text, at and Place(*at)) for text, at in stored["warnings"])
    return replace(formalism, warnings=tuple(warnings)), provenance


def _store_rules(formalism: Formalism) -> Stored:
    grammar = formalism.pmcfg
    shapes = cache(_store_components)  # rules have few shapes, and pickle writes each object once
    rules = [
        (
            rule.head,
            rule.body,
            shapes(rule.components),
            store_weight(rule.weight),
            rule.line,
            rule.decimal,
            shapes((rule.origin.items,))[0] if isinstance(rule.origin, Target) else None,
        )
        for rule in grammar.rules
    ]
    return {
        "format": formalism.format,
        "source": grammar.source and (grammar.source.name, grammar.source.text),
        "start": grammar.start,
        "weighted": grammar.weighted,
        "rules": rules,
        "labels": dict(grammar.labels),
        "treebank": tuple(formalism.record) if isinstance(formalism, Induced) else None,
    }


def _restore_rules(stored: Stored) -> Formalism:
    shapes = cache(_restore_components)
    rules = tuple(
        Rule(
            head,
            body,
            shapes(components),
            restore_weight(weight),
            line,
            decimal,
            None if target is None else Target(*shapes((target,))),
        )
        for head, body, components, weight, line, decimal, target in stored["rules"]
    )
    source = stored["source"] and Source(*stored["source"])
    grammar = Pmcfg(stored["start"], rules, stored["weighted"], source, stored["labels"])
    formalism: Formalism = _OF_RULES[stored["format"]](grammar)
    return with_record(formalism, Record(*stored["treebank"])) if stored["treebank"] else formalism


def _store_components(components: tuple[Component, ...]) -> _StoredComponents:
    return tuple([tuple([i if isinstance(i, str) else tuple(i) for i in c]) for c in components])


def _restore_components(stored: _StoredComponents) -> tuple[Component, ...]:
    return tuple([tuple([i if isinstance(i, str) else Ref(*i) for i in c]) for c in stored])


def _store_provenance(provenance: Provenance) -> Stored:
    source, format, options, substitutions = provenance
    return {
        "format": format and str(format),
        "source": (source.name, source.text),
        "options": {name: value for name, value in vars(options).items() if name != "limits"},
        "substitutions": [
            {name: store_weight(value) for name, value in each.items()} for each in substitutions
        ],
    }


def _restore_provenance(stored: Stored, limits: Limits) -> Provenance:
    substitutions = tuple(
        {name: restore_weight(value) for name, value in each.items()}
        for each in stored["substitutions"]
    )
    options = ReadOptions(limits=limits, **stored["options"])
    return Provenance(Source(*stored["source"]), stored["format"], options, substitutions)


def _read(provenance: Provenance) -> Formalism:
    formalism = read_grammar(provenance.source, provenance.format, provenance.options)
    for values in provenance.substitutions:
        formalism = formalism.substituted(values)
    return formalism


def _inferred(formalism: Formalism, limits: Limits) -> Provenance:
    """Release 0.1.0 pickled none. Take the file if it says all, and else write one, unrounded."""
    options, text = ReadOptions(limits=limits), formalism.dumps(digits=0)
    if source := formalism.pmcfg.source:
        with suppress(GramlogError):
            if _read(as_filed := Provenance(source, formalism.format, options)).dumps(0) == text:
                return as_filed
    return Provenance(Source("<string>", text), formalism.format, options)
