"""Stand in for the modules that are gone, but that the pickles of a release name."""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

from gramlog.base.released_names import released_names

GONE = {
    "gramlog.automata": {},
    "gramlog.automata.automaton": {
        "Automaton": "gramlog.grammars.finite_state.automaton.Automaton",
    },
    "gramlog.solvers.forest.custom": {
        "WeightedRule": "gramlog.solvers.forest.user_semiring.WeightedRule",
    },
    "gramlog.tokenizer": {"Tokenizer": "gramlog.grammars.tokenizer.Tokenizer"},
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


def find_gone_modules() -> None:
    sys.meta_path.append(_Finder())
