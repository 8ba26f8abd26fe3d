"""Run work on a Dask distributed cluster, with results in order.

What all tasks share, such as a grammar, travels as a worker plugin: the scheduler hands it once to
each worker, also to one that joins later or replaces a dead one. Tasks carry only its name.
Dask exchanges pickles, so a cluster must be on a trusted network.
"""

import logging
import math
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from itertools import count, islice
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.optional import require

distributed = require("distributed", "--scheduler")

import cloudpickle  # noqa: E402 - it comes with Dask

CONNECT_SECONDS = 4.0
ANSWER_SECONDS = 30.0  # for any one request, which never includes the work itself
IDLE_SECONDS = 30.0  # how long the cluster may be without workers

_AHEAD_PER_THREAD = 4
_ATTEMPTS = 5
_POLL_SECONDS = 1.0
_PARTING_SECONDS = 0.25  # to clean up when leaving in haste; the next client removes the rest
_PREFIX = "gramlog "


class _Shared(distributed.WorkerPlugin):  # type: ignore[name-defined, misc]
    def __init__(self, value: object) -> None:
        self.payload: bytes = cloudpickle.dumps(value)

    def setup(self, worker: object) -> None:
        self.lock, self.loaded = threading.Lock(), list[object]()

    def value(self) -> Any:
        """The first task unpickles it, as `setup` would hold up the worker's heartbeat."""
        with self.lock:
            if not self.loaded:
                self.loaded.append(pickle.loads(self.payload))
        return self.loaded[0]


class _Client(distributed.Client):  # type: ignore[name-defined, misc]
    """Dask's blocking calls all go through `sync`, which by default waits for ever."""

    is_leaving = False  # the scheduler has fallen silent, or the user has pressed Ctrl-C

    def sync(self, *call: Any, callback_timeout: float | None = None, **keywords: Any) -> Any:
        seconds = _PARTING_SECONDS if self.is_leaving else callback_timeout or ANSWER_SECONDS
        try:
            return super().sync(*call, callback_timeout=seconds, **keywords)
        except TimeoutError:
            self.is_leaving |= callback_timeout is None
            raise


class Cluster:
    def __init__(self, address: str) -> None:
        self._address, self._names = address, count()
        logs = map(logging.getLogger, ("distributed", "distributed.client"))
        self._levels = {log: log.level for log in logs}
        for log in self._levels:  # failures are told once, as errors of ours
            log.setLevel(logging.CRITICAL + 1)
        try:
            self._client = _Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # Dask has no one class for a bad address or a strange peer
            self._restore_logs()
            reason = "it does not answer" if isinstance(error, OSError) else _reason(error)
            raise GramlogError(
                f"cannot reach a Dask scheduler at {address}: {reason}; "
                "`dask scheduler` starts one and prints its address"
            ) from None

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)
        self._restore_logs()

    def _restore_logs(self) -> None:
        for log, level in self._levels.items():
            log.setLevel(level)

    @contextmanager
    def sharing(self, value: object) -> Iterator[str]:
        """Keep the value on every worker, under the name that is given."""
        name = f"{_PREFIX}{self._client.id} {next(self._names)}"
        try:
            plugin = _Shared(value)
        except (TypeError, pickle.PicklingError) as error:
            raise GramlogError(f"this work cannot be sent to a cluster: {error}") from None
        with self._failures():
            for stale in self._client.run_on_scheduler(_abandoned):
                self._forget(stale)
            self._register(plugin, name)
        try:
            yield name
        except (KeyboardInterrupt, GeneratorExit):
            self._client.is_leaving = True
            raise
        finally:
            self._forget(name)

    def _register(self, plugin: _Shared, name: str) -> None:
        """Dask gives up if a worker dies meanwhile, so try again without it."""
        for _ in range(_ATTEMPTS - 1):
            try:
                self._client.register_plugin(plugin, name=name)
                return
            except TimeoutError:
                raise
            except OSError:
                self._threads()  # raises if it is the scheduler that is gone
        self._client.register_plugin(plugin, name=name)

    def map(self, work: str, first: str, items: Iterable[Any], batch: int) -> Iterator[Any]:
        """Yield `work(first, item)` for each item. The first two are names of shared values."""
        pending: deque[Any] = deque()
        stream = iter(items)
        ahead = _AHEAD_PER_THREAD * max(self._threads(), 2)
        unreadable = None
        while not unreadable:
            some: list[Any] = []
            try:
                some.extend(islice(stream, batch))
            except GramlogError as error:  # one thread would give the earlier results first
                unreadable = error
            if not some:
                break
            with self._failures():
                task = _Task(work, first, some, version("gramlog"))
                pending.append(self._client.submit(task.run, pure=False))
            if len(pending) >= ahead:
                yield from self._results(pending.popleft())
                ahead = _AHEAD_PER_THREAD * max(self._threads(), 2)
        while pending:
            yield from self._results(pending.popleft())
        if unreadable:
            raise unreadable

    def _results(self, future: Any) -> Iterator[Any]:
        deadline = math.inf
        with self._failures():
            while not _finishes(future):
                now = time.monotonic()
                deadline = math.inf if self._threads() else min(deadline, now + IDLE_SECONDS)
                if now > deadline:
                    raise GramlogError(
                        f"the Dask scheduler at {self._address} has had no workers for "
                        f"{IDLE_SECONDS:g} seconds; start some with `dask worker {self._address}`"
                    )
            results, error = pickle.loads(future.result())
        yield from results
        if error:
            raise error

    def _threads(self) -> int:
        with self._failures():
            return int(sum(self._client.nthreads().values()))

    def _forget(self, name: str) -> None:
        with suppress(Exception):  # the scheduler may be gone, or another client was first
            if self._client.status == "running":
                self._client.unregister_worker_plugin(name)

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except GramlogError:
            raise
        except KeyboardInterrupt:
            self._client.is_leaving = True
            raise
        except TimeoutError:
            raise GramlogError(
                f"the Dask scheduler at {self._address} has not answered for "
                f"{ANSWER_SECONDS:g} seconds"
            ) from None
        except distributed.KilledWorker:
            raise GramlogError(
                f"workers of {self._address} died again and again on the same sentences; "
                "give them more memory, or lower --max-memory"
            ) from None
        except Exception as error:  # Dask passes on errors of any class
            lost = isinstance(error, OSError) or self._client.status != "running"
            cause = "the connection is lost" if lost else _reason(error)
            hint = "" if lost else "; the scheduler and all workers need the same gramlog and Dask"
            raise GramlogError(f"the cluster at {self._address} failed: {cause}{hint}") from None


class _Task:
    """An object, since Dask would look into lists and strings for tasks of its own."""

    def __init__(self, work: str, first: str, items: list[Any], release: str) -> None:
        self.work, self.first, self.items, self.release = work, first, items, release

    def run(self) -> bytes:
        """Give the results up to the first error, and that error."""
        if (own := version("gramlog")) != self.release:
            raise GramlogError(f"a worker has gramlog {own}, but this is gramlog {self.release}")
        plugins = distributed.get_worker().plugins
        work: Callable[[Any, Any], Any] = plugins[self.work].value()
        results, failure = [], None
        try:
            for item in self.items:
                results.append(work(plugins[self.first].value(), item))
        except GramlogError as error:
            failure = error
        return bytes(cloudpickle.dumps((results, failure)))


def _finishes(future: Any) -> bool:
    try:
        future.exception(timeout=_POLL_SECONDS)
    except TimeoutError:
        return False
    return True


def _abandoned(dask_scheduler: Any) -> list[str]:
    """List what clients that were killed have left on the cluster."""
    ours = (name for name in dask_scheduler.worker_plugins if name.startswith(_PREFIX))
    return [name for name in ours if name.split()[1] not in dask_scheduler.clients]


def _reason(error: Exception) -> str:
    return (str(error) or type(error).__name__).splitlines()[0][:200]
