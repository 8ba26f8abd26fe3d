"""Write one rule of any grammar for a person to read, without its weight."""

from gramlog.grammars.cfg import grammar as cfg
from gramlog.grammars.mcfg import grammar as mcfg
from gramlog.grammars.notation.spelling import write_word
from gramlog.grammars.pmcfg import Pmcfg, Rule


def rule_text(rule: Rule, grammar: Pmcfg, *, as_in_file: bool = False) -> str:
    """A context-free rule has ε, and none of the escapes that a file needs, unless `as_in_file`."""
    if as_in_file and grammar.is_context_free and not grammar.labels:
        return cfg.write_rule(rule)
    shown = rule._replace(head=grammar.label(rule.head), body=tuple(map(grammar.label, rule.body)))
    if grammar.is_context_free:
        items = (write_word(name) if is_word else name for name, is_word in shown.right_side())
        return f"{shown.head} -> {' '.join(items) or 'ε'}"
    return mcfg.write_rule(
        shown, {grammar.label(name): grammar.fanouts[name] for name in rule.body}
    )
