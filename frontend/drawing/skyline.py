"""Stack things that lie over stretches of a line, so that none meets another."""

from bisect import bisect_left, bisect_right


class Skyline:
    """A height over each whole number. Raising a stretch merges its steps, so work stays linear."""

    def __init__(self, ground: int = 0) -> None:
        self._starts: list[float] = [float("-inf")]
        self._heights = [ground]

    def highest(self, first: int, last: int) -> int:
        begin = bisect_right(self._starts, first) - 1
        return max(self._heights[begin : bisect_right(self._starts, last)])

    def level(self, first: int, last: int, height: int) -> None:
        begin, end = bisect_left(self._starts, first), bisect_right(self._starts, last + 1)
        self._heights[begin:end] = height, self._heights[end - 1]
        self._starts[begin:end] = first, last + 1

    def stack(self, first: int, last: int, thickness: int) -> int:
        """Lay something on top of a stretch, and give the new height."""
        height = self.highest(first, last) + thickness
        self.level(first, last, height)
        return height
