"""Keep open the pickles that name a class by a place that it has since left.

pickle imports the module that it recorded, and asks it for the class. A module that has lost one
says where it went; `frontend/released_modules.py` stands in for the modules that are gone.

    __getattr__ = released_names(__name__, Cfg="gramlog.grammars.cfg.grammar.Cfg")
"""

from collections.abc import Callable
from importlib import import_module


def released_names(module: str, /, **moved: str) -> Callable[[str], object]:
    def find(name: str) -> object:
        if name not in moved:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        home, _, name = moved[name].rpartition(".")
        return getattr(import_module(home), name)

    return find
