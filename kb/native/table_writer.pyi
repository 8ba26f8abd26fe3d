from collections.abc import Callable, Iterator, Sequence

from gramlog.kb.native.fact_table import FactTable

def written(
    table: FactTable, frame: Sequence[str], spell: Callable[[str], str]
) -> Iterator[str]: ...
