"""Import a package that only an extra installs."""

from importlib import import_module
from typing import Any

from gramlog.base.errors import GramlogError

_EXTRAS = {
    "dask": "cluster",
    "distributed": "cluster",
    "matplotlib": "plot",
    "nltk": "nltk",
    "openpyxl": "xlsx",
    "pandas": "pandas",
    "typst": "pdf",
}


def require(module: str, purpose: str) -> Any:
    """Give the module, or say which extra has it: `require("nltk", "converting to NLTK")`."""
    package = module.partition(".")[0]
    extra = _EXTRAS[package]
    try:
        return import_module(module)
    except ImportError as error:
        raise GramlogError(
            f"{purpose} needs {package}, which cannot be imported ({error}); "
            f"install it with: pip install 'gramlog[{extra}]'"
        ) from None
