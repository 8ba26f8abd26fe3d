"""What `check` found, as data and as text."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from gramlog.base.frames import data_frame
from gramlog.base.stored import stored
from gramlog.base.wording import counted
from gramlog.grammars.formalism import Problem

_SHOWN_OF_A_KIND = 10
_LONGEST_FORMULA = 2000


@stored("Report")
@dataclass(frozen=True, kw_only=True)
class Report:
    """The verdicts on a grammar. The attributes are the keys of `gramlog check --json`.

    A verdict is None for an unweighted grammar, and where it depends on a parameter.

    `proper`: each nonterminal's weights sum to 1, or did once they were `rounded` by at most
    `largest_miss`. `convergent`: the total weight `z` is finite; `z_digits` and `z_exact` are its
    digits and its closed form. `consistent`: it is 1, or is under the `condition` on a parameter.
    `critical`: the `spectral_radius` is exactly 1. `exact`: the verdicts are proved.
    `expected_length` is the mean number of words. `problems` lists each `Problem`, and `notes` what
    was not found. `equations`, and an `ambiguous` sentence with its `ambiguous_trees`, are there if
    they were asked for.

    It also has the grammar's `start` and `parameters`, its numbers of `rules`, `nonterminals` and
    `words`, its `fanout` and `rank`, whether it is `well_nested`, and the `exponent` of its parsing
    time.
    """

    proper: bool | None = None  # each nonterminal's weights sum to 1
    rounded: bool | None = None  # decimals missed 1 by a little, and were rescaled first
    convergent: bool | None = None  # the start symbol's total weight, Z, is finite
    consistent: bool | None = None  # Z is 1
    exact: bool | None = None  # the verdicts are proved
    z: float | None = None
    spectral_radius: float | None = None
    z_exact: str | None = None
    condition: str | None = None  # the range of the one parameter in which Z is 1
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was not found, and why
    critical: bool | None = None  # the spectral radius is exactly 1
    largest_miss: float | None = None  # of a row sum, if `rounded`
    z_digits: str | None = None  # Z to as many digits as were asked for
    expected_length: float | None = None
    equations: str | None = None  # if they were asked for
    ambiguous: str | None = None  # a shortest sentence with two trees, if one was sought
    ambiguous_trees: tuple[str, ...] = ()  # not a factory: an old pickle lacks it
    start: str
    parameters: list[str]
    rules: int
    nonterminals: int
    words: int
    fanout: int
    rank: int
    well_nested: bool
    exponent: int | None  # of parsing time; features have no such bound
    # How the text puts an attribute, where that is clearer than its value.
    _wording: dict[str, str] = field(default_factory=dict, repr=False, compare=False)

    def as_dict(self) -> dict[str, Any]:
        """Give the attributes by name, with each problem as a dict."""
        record = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        problems = [problem._asdict() for problem in self.problems]
        return record | {"problems": problems, "ambiguous_trees": list(self.ambiguous_trees)}

    def __str__(self) -> str:
        rows = self._rows()
        width = max(len(label) for label, _ in rows)
        sections = [
            "\n".join(f"{label:{width}}  {text}" for label, text in rows),
            "\n".join(self._problem_lines()),
            "\n".join(f"note: {note}" for note in self.notes),
            self.equations,
        ]
        return "\n\n".join(filter(None, sections))

    def _repr_html_(self) -> str:
        from html import escape

        def element(tag: str, text: str) -> str:
            return f'<{tag} style="text-align: left">{escape(text)}</{tag}>'

        rows = (
            f"<tr>{element('th', name)}{element('td', text)}</tr>" for name, text in self._rows()
        )
        lines = [*self._problem_lines(), *(f"note: {note}" for note in self.notes)]
        parts = [
            f"<table>{''.join(rows)}</table>",
            f"<ul>{''.join(element('li', line) for line in lines)}</ul>" if lines else "",
            element("pre", self.equations) if self.equations else "",
        ]
        # The classes keep MathJax from reading the dollars of PRP$ and WP$ as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def _rows(self) -> list[tuple[str, str]]:
        return [*self._shape(), *self._verdicts(), *self._numbers(), *self._ambiguity()]

    def _shape(self) -> Iterator[tuple[str, str]]:
        sizes = ((self.rules, "rule"), (self.nonterminals, "nonterminal"), (self.words, "word"))
        size = ", ".join(counted(count, noun) for count, noun in sizes)
        yield "grammar", size + (", no weights" if self.proper is None else "")
        nesting = "well-nested" if self.well_nested else "ill-nested"
        time = f", parsing time O(n^{self.exponent})" if self.exponent else ""
        yield "complexity", f"fan-out {self.fanout}, rank {self.rank}, {nesting}{time}"

    def _verdicts(self) -> Iterator[tuple[str, str]]:
        if self.proper is None:
            return
        proper = self._answer(self.proper)
        if self.rounded:
            proper += f", up to rounding (the largest miss is {self.largest_miss:.3g})"
        yield "proper", proper
        yield "convergent", self._answer(self.convergent)
        consistent = self._answer(self.consistent)
        if self.consistent is None and self.condition:
            consistent = f"exactly when {self._wording.get('condition', self.condition)}"
        elif self.consistent and self.critical:
            consistent += ", and critical"
        if not self.exact and self.consistent is not None:
            consistent += " (by floating point alone)"
        yield "consistent", consistent

    def _answer(self, verdict: bool | None) -> str:
        if verdict is not None:
            return "yes" if verdict else "no"
        return f"depends on {', '.join(self.parameters)}" if self.exact else "not decided"

    def _numbers(self) -> Iterator[tuple[str, str]]:
        formula = self._wording.get("z_exact", self.z_exact)
        if formula and len(formula) > _LONGEST_FORMULA:
            formula = None if self.z_digits else "a long formula, which --json gives"
        forms = dict.fromkeys(filter(None, [formula, self.z_digits]))
        if self.z_digits == "1" and not self.consistent:
            yield f"Z({self.start})", f"{formula}, nearly 1" if formula else "nearly 1"
        elif forms:
            yield f"Z({self.start})", "infinite" if self.z == math.inf else " = ".join(forms)
        if self.spectral_radius is not None:
            radius = self._wording.get("spectral_radius", f"{self.spectral_radius:.10g}")
            yield "spectral radius", radius
        if self.expected_length == math.inf:
            yield "expected length", "infinite"
        elif self.expected_length is not None:
            yield "expected length", f"{self.expected_length:.10g}"

    def _ambiguity(self) -> Iterator[tuple[str, str]]:
        if "ambiguous" in self._wording:
            yield "ambiguous", self._wording["ambiguous"]
        for number, tree in enumerate(self.ambiguous_trees, 1):
            yield f"tree {number}", tree

    def _problem_lines(self) -> Iterator[str]:
        seen: Counter[str] = Counter()
        for kind, _, line, message in self.problems:
            seen[kind] += 1
            if seen[kind] <= _SHOWN_OF_A_KIND:
                yield f"line {line}: {kind}: {message}" if line else f"{kind}: {message}"
        for kind, count in seen.items():
            if count > _SHOWN_OF_A_KIND:
                yield f"{kind}: {count - _SHOWN_OF_A_KIND:,} more, which --json lists"

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each of the `problems`."""
        return data_frame(self.problems, Problem._fields)
