"""Make up names that are not in use.

Names(["S"]).fresh("S")   S'        Names(["S"]).numbered("S")   S_1
"""

from collections.abc import Iterable


class Names:
    """Hands out each name once."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._last_number: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._taken

    def reserve(self, name: str) -> None:
        self._taken.add(name)

    def fresh(self, wanted: str) -> str:
        """Give the wanted name, with as many primes as make it new."""
        while wanted in self._taken:
            wanted += "'"
        self._taken.add(wanted)
        return wanted

    def numbered(self, stem: str, first: int = 1) -> str:
        """Give the stem if it is free, and else number it: for notations that have no primes."""
        name = stem
        while name in self._taken:
            self._last_number[stem] = self._last_number.get(stem, first - 1) + 1
            name = f"{stem}_{self._last_number[stem]}"
        self._taken.add(name)
        return name
