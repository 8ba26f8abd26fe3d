"""Respell a PCFG for NLTK, which reads fewer labels, words and numbers than gramlog does."""

import re
from dataclasses import replace

from gramlog.base.names import Names
from gramlog.base.wording import listed
from gramlog.grammars.notation.spelling import write_label, write_word
from gramlog.grammars.notation.weights import WithoutExponent
from gramlog.grammars.pmcfg import Pmcfg

_NLTK_LABEL = re.compile(r"[\w/][\w/^<>-]*")


def for_nltk(grammar: Pmcfg, notices: list[str]) -> Pmcfg:
    plain = tuple(rule._replace(weight=WithoutExponent(rule.weight)) for rule in grammar.rules)
    grammar = replace(grammar, rules=plain)
    if odd := sorted(word for word in grammar.words if write_word(word).startswith("$")):
        notices.append(f"NLTK has no spelling for {listed(odd, write_word)}, and will refuse this")
    names = Names(grammar.fanouts)
    new = {
        label: names.numbered(re.sub(r"^[^\w/]|[^\w/^<-]", "_", label))
        for label in grammar.fanouts
        if not _NLTK_LABEL.fullmatch(label) or write_label(label) != label
    }
    if not new:
        return grammar
    renamed = listed(list(new), lambda label: f"{label} is now {new[label]}")
    notices.append(f"labels that NLTK cannot read are renamed: {renamed}")
    rules = tuple(
        rule._replace(
            head=new.get(rule.head, rule.head), body=tuple(new.get(c, c) for c in rule.body)
        )
        for rule in grammar.rules
    )
    return replace(grammar, start=new.get(grammar.start, grammar.start), rules=rules)
