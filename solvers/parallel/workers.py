"""Run a function over a stream on local threads or on a cluster. The results are the same."""

import operator
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, TypeVar

from gramlog.base.errors import GramlogError
from gramlog.solvers.parallel.threads import in_order

Item = TypeVar("Item")
Result = TypeVar("Result")

Mapper = Callable[[Callable[[Any, Any], Any], Iterable[Any]], Iterator[Any]]
"""It takes `work` and items, and yields `work(resident, item)` for each item, in order."""

_SENTENCES_PER_TASK = 8


@contextmanager
def workers(resident: object, jobs: int, scheduler: str | None, batch: int = 1) -> Iterator[Mapper]:
    """`resident` is what all the work shares, such as a grammar.

    A cluster's workers get it once, each `work` once, and items `batch` at a time.
    """
    if scheduler is None:
        yield lambda work, items: in_order(partial(work, resident), items, jobs)
        return
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise GramlogError(f"a scheduler is an address like tcp://HOST:8786, not {scheduler!r}")
    from gramlog.solvers.parallel.cluster import Cluster

    with closing(Cluster(scheduler)) as cluster, cluster.sharing(resident) as kept:

        def on_cluster(work: Callable[[Any, Any], Any], items: Iterable[Any]) -> Iterator[Any]:
            with cluster.sharing(work) as sent:
                yield from cluster.map(sent, kept, items, batch)

        yield on_cluster


def spread(
    work: Callable[[Item], Result], items: Iterable[Item], jobs: int, scheduler: str | None
) -> Iterator[Result]:
    """Like `in_order`. For a cluster, cloudpickle must take `work`, the items and the results."""
    with workers(work, jobs, scheduler, _SENTENCES_PER_TASK) as mapper:
        yield from mapper(operator.call, items)
