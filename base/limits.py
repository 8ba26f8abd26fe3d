"""The stated limits. Each turns a runaway job into a quick message."""

from dataclasses import dataclass, fields
from numbers import Integral

from gramlog.base.errors import GramlogError, LimitError, Place
from gramlog.base.stored import stored

MEGABYTE = 1 << 20

_UNITS = {
    "facts": "facts",
    "computed_facts": "facts from recursion through arithmetic",
    "memory": "MB of memory",
    "file_size": "MB in a file",
    "nesting": "levels of nesting",
    "rules": "generated rules",
    "arcs": "states and arcs",
    "reductions": "steps of reduction",
}


@stored("Limits")
@dataclass(frozen=True, kw_only=True)
class Limits:
    """How far one job may go. Those that are not named keep their defaults.

    `memory` and `file_size` are in megabytes. The others count `facts`, the `computed_facts` that
    arithmetic makes, the `nesting` of brackets, `rules`, the `arcs` of a machine, and the
    `reductions` of a lambda term.
    """

    facts: int = 50_000_000
    computed_facts: int = 5_000_000  # only these can go on for ever, so they are stopped sooner
    memory: int = 4096
    file_size: int = 512
    nesting: int = 100
    rules: int = 500_000
    arcs: int = 20_000_000  # of one finite-state machine, with its states
    reductions: int = 500_000  # for one lambda term; each node that is visited is a step

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not isinstance(value, Integral) or int(value) < 1:
                raise GramlogError(f"the limit on {field.name} must be a positive whole number")
            object.__setattr__(self, field.name, int(value))

    def reached(self, name: str, cause: str = "", place: Place | None = None) -> LimitError:
        """Make the `LimitError` for the field `name`, maybe with its `cause` and `place`."""
        flag = "--max-" + name.replace("_", "-")
        return LimitError(
            f"reached the limit of {getattr(self, name):,} {_UNITS[name]}"
            f"{cause and ': '}{cause} (raise it with {flag}, or Limits({name}=...))",
            place,
        )


DEFAULT_LIMITS = Limits()


def checked_limits(limits: object) -> Limits:
    if not isinstance(limits, Limits):
        raise GramlogError(f"limits must be given as in Limits(facts=1000), not as {limits!r:.40}")
    return limits
