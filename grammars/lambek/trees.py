r"""A proof as a tree of natural deduction. A hypothesis has the number of the step that ends it.

(s/np (s (np Kim) (np\s ({np\s}/np likes) ([np]1 ))))
"""

from collections.abc import Mapping
from itertools import count

from gramlog.grammars.ccg.trees import CategoryTree
from gramlog.grammars.lambek import entries as steps
from gramlog.grammars.lambek.categories import unmarked
from gramlog.grammars.lambek.entries import ProofStep
from gramlog.grammars.pmcfg import Derivation


def proof_tree(
    derivation: Derivation, with_rules: bool = False, notes: Mapping[Derivation, str] = {}
) -> CategoryTree:
    """`notes` are put after the categories of their nodes."""
    built: list[tuple[CategoryTree, list[int]]] = []  # each with its open hypotheses, in order
    numbers, halves = count(1), []
    for node in derivation.bottom_up():
        if not isinstance(step := node.rule.origin, ProofStep):
            continue
        first = len(built) - len(node.children)
        children: list[CategoryTree | str] = [tree for tree, _ in built[first:]]
        assumed = [number for _, each in built[first:] for number in each]
        label, rule = unmarked(step.category), step.name
        if step.entry:
            children, rule = [step.entry.word], ""
        elif rule == steps.HYPOTHESIS:
            assumed.append(next(numbers))
            label, rule = f"[{label}]{assumed[0]}", ""
        elif rule == steps.FIRST:
            halves.append(next(numbers))
            rule += str(halves[-1])
        elif rule == steps.SECOND:
            label, rule = f"[{label}]{halves.pop()}", ""
        elif rule in (steps.OVER_I, steps.UNDER_I):
            rule += str(assumed.pop(-1 if rule == steps.OVER_I else 0))
        label += notes.get(node, "") + (f":{rule}" if with_rules and rule else "")
        built[first:] = [(CategoryTree(label, rule, children, node), assumed)]
    return built[0][0]
