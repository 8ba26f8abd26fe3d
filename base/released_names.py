"""Keep open the pickles that name a class by a place that it has since left.

pickle imports the module that it recorded, and asks it for the class. A module that is gone is made
up on demand. One that is still there sets `__getattr__ = released_names(__name__)`.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Where a release had it, and where it is. Both are within gramlog.
MOVED = {
    "automata.automaton.Automaton": "grammars.finite_state.automaton.Automaton",
    "grammars.cfg.Cfg": "grammars.cfg.grammar.Cfg",
    "grammars.mcfg.Mcfg": "grammars.mcfg.grammar.Mcfg",
    "tokenizer.Tokenizer": "grammars.tokenizer.Tokenizer",
}


def released_names(module: str) -> Callable[[str], object]:
    def find(name: str) -> object:
        moved = MOVED.get(f"{module}.{name}".removeprefix("gramlog."))
        if moved is None:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        home, _, name = moved.rpartition(".")
        return getattr(import_module(f"gramlog.{home}"), name)

    return find


class _GoneModules:
    """The last finder that Python tries, so it hides no real module."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if any(f"gramlog.{old}".startswith(f"{name}.") for old in MOVED):
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = released_names(module.__name__)


def find_gone_modules() -> None:
    sys.meta_path.append(_GoneModules())
