"""Stand in for the modules that are gone, but that the pickles of a release name."""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

from gramlog.base.released_names import released_names


def _moved(home: str, names: str) -> dict[str, str]:
    return {name: f"gramlog.{home}.{name}" for name in names.split()}


GONE = {
    "gramlog.alignment": _moved("translation", "Alignment Pair Translation"),
    "gramlog.analysed_forest": _moved("through.analyses", "NoAnalysis"),
    "gramlog.matches": _moved("automaton_forest", "NoMatch"),
    "gramlog.automata": {},
    "gramlog.automata.automaton": {
        **_moved("grammars.finite_state.automaton", "Automaton"),
        **_moved("grammars.finite_state.arcs", "AnyWord Arc"),
    },
    "gramlog.automata.edits": _moved("grammars.finite_state.edits", "Edit"),
    "gramlog.kb.pydatalog": _moved("kb.backends.pydatalog", "PyDatalogPlan"),
    "gramlog.kb.reader": _moved("kb.language.reader", "Goal"),
    "gramlog.kb.rules": _moved("kb.language.rules", "Rules Slice"),
    "gramlog.kb.terms": _moved(
        "kb.language.terms", "Aggregate Arithmetic Atom Call Clause Comparison Not Var"
    ),
    "gramlog.rejection": _moved("solvers.parsing.rejection", "Rejection"),
    "gramlog.solvers.forest.custom": _moved("solvers.forest.user_semiring", "WeightedRule"),
    "gramlog.solvers.language.entailment": _moved(
        "solvers.language.lambek_entailment", "Replacement"
    ),
    "gramlog.solvers.partition.budget": _moved("solvers.partition.algebra_budget", "NoClosedForm"),
    "gramlog.tokenizer": _moved("grammars.tokenizer", "Tokenizer"),
}


class _Finder:
    """The last that Python tries, so it hides no real module."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in GONE else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = released_names(module.__name__, **GONE[module.__name__])


def install_old_module_names() -> None:
    sys.meta_path.append(_Finder())
