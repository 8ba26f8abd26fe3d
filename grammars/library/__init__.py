"""The bundled grammars. Each begins with a comment that describes it, and has a suite beside it."""

from collections.abc import Iterable
from pathlib import Path

from gramlog.base.errors import Source
from gramlog.base.files import StrPath, read_source
from gramlog.base.limits import Limits

_FOLDER = Path(__file__).parent

MACHINE_FORMATS = ("foma", "xfst", "lexc", "regex", "att", "rules", "ot")


def is_machine(name: str, format: str | None = None) -> bool:
    return str(format or Path(name).suffix).lower().removeprefix(".") in MACHINE_FORMATS


def read_machine_source(path: StrPath, limits: Limits, encoding: str | None) -> Source:
    """Messages need not say where a bundled machine is installed."""
    if found := find_machine(path):
        return Source(found.name, found.read_text(encoding="utf-8"))
    return read_source(path, limits, encoding)


def names_a_machine(name: str, format: str | None) -> bool:
    return is_machine(str(find_machine(name) or name), format)


def grammars() -> dict[str, Path]:
    files = (path for path in _FOLDER.glob("*.*") if path.suffix not in (".py", ".suite", ".dl"))
    return {path.stem: path for path in sorted(files) if not is_machine(path.name)}


def machines() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("*.*")) if is_machine(path.name)}


def find_machine(name: object) -> Path | None:
    """A user's file of that name comes first."""
    found = _named(name, machines().values())
    return None if found is None or Path(str(name)).is_file() else found


def find_model(name: str) -> Path | None:
    return _named(name, _FOLDER.glob("*.dl"))


def find(name: str) -> Path | None:
    return _named(name, grammars().values())


def _named(name: object, among: Iterable[Path]) -> Path | None:
    """Take a name with its suffix or without."""
    return next((path for path in among if name in (path.stem, path.name)), None)


def suite(name: str) -> Path | None:
    grammar = find(name) or find_machine(name)
    return grammar and grammar.with_suffix(".suite")


def description(grammar: Path) -> str:
    return grammar.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
