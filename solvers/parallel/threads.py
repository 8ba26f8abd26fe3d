"""Run a function over a stream on threads, in order and in bounded memory."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError
from gramlog.kb.native.budget import stop_on

Item = TypeVar("Item")
Result = TypeVar("Result")

_AHEAD_PER_JOB = 4  # so that one long sentence does not leave the other threads idle
_MOST_JOBS = 1024


def in_order(work: Callable[[Item], Result], items: Iterable[Item], jobs: int) -> Iterator[Result]:
    require_whole("jobs", jobs, 1, _MOST_JOBS)
    if not isinstance(items, Iterable):
        raise GramlogError(f"expected many sentences, not {type(items).__name__}")
    return map(work, items) if jobs == 1 else _on_threads(work, items, jobs)


def _on_threads(
    work: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    from concurrent.futures import Future, ThreadPoolExecutor

    stop = threading.Event()
    pool = ThreadPoolExecutor(jobs, "gramlog", initializer=stop_on, initargs=(stop,))
    pending: deque[Future[Result]] = deque()
    stream, unreadable = iter(items), None
    try:
        while True:
            try:
                pending.append(pool.submit(work, next(stream)))
            except StopIteration:
                break
            except GramlogError as error:  # one thread would give the earlier results first
                unreadable = error
                break
            if len(pending) > _AHEAD_PER_JOB * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
        if unreadable:
            raise unreadable
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
