"""Multiple context-free grammars, and how they are written.

S(x1 x2) <- T(x1, x2) [1]
T('a' x1, 'a' x2) <- T(x1, x2) [0.3]
T('', '') [0.7]
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from gramlog.base.errors import GramlogError
from gramlog.base.names import Names
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.mcfg import trees as mcfg_trees
from gramlog.grammars.mcfg.ccpc_writer import CcpcWriter
from gramlog.grammars.notation.spelling import write_word
from gramlog.grammars.notation.weights import with_weights
from gramlog.grammars.pmcfg import Derivation, Pmcfg, Ref, Rule, unit_rule
from gramlog.grammars.tree import Tree

_SPECIAL = re.compile(r"""[\s()\\]|^[#%,\['"‘“←\ufeff]|^<(?=-)|^:(?=-)""")
_LETTERS = "xyzuvw"


@dataclass(frozen=True)
class Mcfg(Formalism):
    derives_out_of_order = True
    is_own_lowering = True
    rules_are_clauses = True

    @property
    def format(self) -> str:
        return "mcfg"

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return tuple(mcfg_trees.KINDS)

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        return mcfg_trees.KINDS[kind](derivation)

    def dumps(self, digits: int = 30) -> str:
        return write_mcfg(self.pmcfg, digits)


def write_mcfg(pmcfg: Pmcfg, digits: int = 30) -> str:
    lines = [f"%start {_write_name(pmcfg.start)}"]
    pmcfg = _writable(pmcfg)
    rules = (write_rule(rule, pmcfg.fanouts) for rule in pmcfg.rules)
    lines += with_weights(rules, pmcfg.rules, pmcfg.weighted, digits)
    return "\n".join(lines) + "\n"


def write_ccpc(pmcfg: Pmcfg, digits: int = 30) -> str:
    """Refuse weights with parameters, and words that double quotes cannot hold."""
    if pmcfg.parameters:
        names = ", ".join(pmcfg.parameters)
        raise GramlogError(f"ccpc's notation has no parameters: give a value to {names}")
    return "".join(f"{line}\n" for line in CcpcWriter(_writable(pmcfg), digits).lines())


def _writable(pmcfg: Pmcfg) -> Pmcfg:
    """Give a repeated rule a new head, and the start symbol a rule, as a file needs both."""
    rules, seen, names = [], set(), Names(pmcfg.fanouts)
    if all(rule.head != pmcfg.start for rule in pmcfg.rules):
        rules.append(unit_rule(pmcfg.start, pmcfg.start))
    for rule in pmcfg.rules:
        head = rule.head
        if rule[:3] in seen:
            head = names.fresh(head)
            rules.append(unit_rule(rule.head, head, len(rule.components)))
        seen.add(rule[:3])
        rules.append(rule._replace(head=head))
    return replace(pmcfg, rules=tuple(rules))


def write_rule(rule: Rule, fanouts: Mapping[str, int]) -> str:
    """Write a rule without its weight."""
    variables = [
        _variables(index, len(rule.body), fanouts[child]) for index, child in enumerate(rule.body)
    ]

    def spell(item: str | Ref) -> str:
        return write_word(item) if isinstance(item, str) else variables[item.child][item.component]

    components = (" ".join(map(spell, component)) or "''" for component in rule.components)
    head = f"{_write_name(rule.head)}({', '.join(components)})"
    body = (
        f"{_write_name(child)}({', '.join(names)})"
        for child, names in zip(rule.body, variables, strict=True)
    )
    return f"{head} <- {', '.join(body)}" if rule.body else head


def _variables(child: int, rank: int, fanout: int) -> list[str]:
    stem, joint = (_LETTERS[child], "") if rank <= len(_LETTERS) else (f"x{child + 1}", "_")
    return [stem] if fanout == 1 else [f"{stem}{joint}{k + 1}" for k in range(fanout)]


def _write_name(nonterminal: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", nonterminal)
