"""Write a grammar's equations and their least solution, as text or as LaTeX.

Z(S) = 3/4 Z(S)^2 + 1/4         Z(S) = 1/3
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from gramlog.base.errors import LimitError
from gramlog.base.latex import LATEX_ESCAPES
from gramlog.grammars.notation.weights import as_weight, write_weight
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.formatting import exact_text, formula_text, number_text
from gramlog.solvers.partition.algebra_budget import NoClosedForm
from gramlog.solvers.partition.bounds import INFINITE, middle
from gramlog.solvers.partition.equations import START, equations
from gramlog.solvers.partition.numeric import least_solution
from gramlog.solvers.partition.system import System, Term, blocks

STYLES = ("text", "latex")

_ESCAPES = str.maketrans(LATEX_ESCAPES)


def typeset(grammar: Pmcfg, rules: Sequence[Rule], style: str, digits: int, budget: float) -> str:
    """Show the nonterminals that the start symbol reaches."""
    found = equations(grammar.start, rules)
    shown = sorted(v for block in blocks(found.system, [START]) for v in block.variables)
    writer = (_Latex if style == "latex" else _Text)(found.names, any(r.decimal for r in rules))
    system = [(writer.unknown(v), writer.side(found.system[v])) for v in shown]
    exact = _exact_values(grammar, found.system, shown, budget)
    numbers = {} if grammar.parameters else least_solution(found.system, digits + 2, shown).values
    solution = []
    for variable in shown:
        forms = []
        if variable in exact:
            with suppress(NoClosedForm):
                exact_text(exact[variable])
                forms.append("= " + writer.formula(exact[variable]))
        if variable in numbers and not (forms and _is_plain(exact[variable])):
            value = numbers[variable]
            text = number_text(middle(value, digits + 5), digits)
            forms.append(f"= {writer.infinity}" if value is INFINITE else writer.about(text))
        if forms:
            solution.append((writer.unknown(variable), " ".join(forms)))
    return "\n".join(writer.lines(system, solution))


def _exact_values(
    grammar: Pmcfg, system: System, roots: Sequence[int], budget: float
) -> dict[int, Any]:
    from gramlog.solvers.partition.symbolic.exact import exact_solution, with_range

    try:
        return exact_solution(with_range(system, grammar), roots, budget)
    except (LimitError, NoClosedForm):
        return {}


def _is_plain(value: Any) -> bool:
    return bool(value.is_Rational or value.is_infinite)


class _Text:
    infinity = "oo"

    def __init__(self, names: Sequence[str], decimals: bool) -> None:
        self.names, self.decimals = names, decimals

    def unknown(self, variable: int) -> str:
        return f"Z({self.names[variable]})"

    def power(self, variable: int, exponent: int) -> str:
        return self.unknown(variable) + (f"^{exponent}" if exponent > 1 else "")

    def formula(self, value: Any) -> str:
        return formula_text(value)

    def about(self, number: str) -> str:
        return f"≈ {number}"

    def side(self, terms: Sequence[Term]) -> str:
        return "= " + (" + ".join(map(self.term, terms)) or "0")

    def term(self, term: Term) -> str:
        weight, variables = as_weight(term[0]), term[1]
        parts = [self.power(*each) for each in Counter(variables).items()]
        if isinstance(weight, Fraction):
            text = write_weight(weight, self.decimals and weight.denominator > 1)
            text = self.formula(weight) if "/" in text else text
        else:
            text = self.formula(weight)
            text = f"({text})" if weight.is_Add or weight.is_Piecewise else text
        return " ".join(parts if weight == 1 and parts else [text, *parts])

    def lines(
        self, system: Sequence[tuple[str, str]], solution: Sequence[tuple[str, str]]
    ) -> Iterator[str]:
        for heading, rows in (("equations", system), ("least solution", solution)):
            if rows:
                yield heading
                yield from (f"  {left} {right}" for left, right in rows)


class _Latex(_Text):
    infinity = r"\infty"

    def unknown(self, variable: int) -> str:
        return rf"Z_{{\text{{{self.names[variable].translate(_ESCAPES)}}}}}"

    def power(self, variable: int, exponent: int) -> str:
        return self.unknown(variable) + (f"^{{{exponent}}}" if exponent > 1 else "")

    def formula(self, value: Any) -> str:
        import sympy

        value = sympy.S(value)
        # sympy would read underscores as subscripts, and can write a pair that TeX refuses.
        names = {s: rf"\text{{{s.name.translate(_ESCAPES)}}}" for s in value.free_symbols}
        return str(sympy.latex(value, symbol_names={s: n for s, n in names.items() if "_" in n}))

    def about(self, number: str) -> str:
        mantissa, _, exponent = number.partition("e")
        return rf"\approx {mantissa}" + (rf" \cdot 10^{{{int(exponent)}}}" if exponent else "")

    def lines(
        self, system: Sequence[tuple[str, str]], solution: Sequence[tuple[str, str]]
    ) -> Iterator[str]:
        for rows in filter(None, (system, solution)):
            yield r"\begin{align*}"
            yield " \\\\\n".join(f"  {left} &{right}" for left, right in rows)
            yield r"\end{align*}"
