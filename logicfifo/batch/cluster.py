"""Workers on a Dask cluster. Files are read here, so the workers need not see them."""

from __future__ import annotations

import contextlib
import logging
import time
from collections.abc import Callable
from typing import Any

from logicfifo.batch.jobs import Job, Lost, Question, Reading, Value, attempt
from logicfifo.files.text import warn
from logicfifo.model.errors import InputError

_MOMENT = 0.05
_CONNECT_SECONDS = 10
_CENSUS_SECONDS = 1.0


class Cluster:
    """Dask itself gives the queries of a worker that dies to another."""

    def __init__(self, address: str, jobs: int | None) -> None:
        self._client = _connect(address)
        self._jobs = jobs
        self._futures: dict[int, Any] = {}
        self._finished: list[tuple[int, Value]] = []
        self._threads = 0
        self._next_census = 0.0
        if not self._thread_count():
            warn("the Dask cluster has no worker yet, so the queries will wait for one")

    @property
    def slots(self) -> int:
        # Twice the threads, so that none waits for its next query.
        return self._jobs or max(1, 2 * self._thread_count())

    def submit(self, ticket: int, job: Job) -> None:
        if isinstance(job, Reading):
            self._finished.append((ticket, attempt(job, lambda _: None)))
        elif self._client.status != "running":
            self._finished.append((ticket, Lost("the Dask scheduler was lost")))
        else:
            self._futures[ticket] = self._client.submit(_answer, job, pure=False)

    def collect(self, news: Callable[[int, str], None]) -> list[tuple[int, Value]]:
        for ticket in [ticket for ticket, future in self._futures.items() if future.done()]:
            if (value := _value_of(self._futures[ticket])) is not None:
                self._finished.append((ticket, value))
                del self._futures[ticket]
        if not self._finished:
            if not self._thread_count():
                news(min(self._futures), "waiting for a Dask worker")
            time.sleep(_MOMENT)
        finished, self._finished = self._finished, []
        return finished

    def close(self) -> None:
        self._client.close()  # the scheduler then cancels what this client asked for

    def _thread_count(self) -> int:
        if time.monotonic() >= self._next_census and self._client.status == "running":
            with contextlib.suppress(OSError):
                self._threads = sum(self._client.nthreads().values())
            self._next_census = time.monotonic() + _CENSUS_SECONDS
        return self._threads


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask", fix="install it with: pip install 'dask[distributed]'"
        ) from None
    # Its faults reach the user as results and errors, so its tracebacks would only be noise.
    for logger in ("distributed", "distributed.client"):
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    # Made in two steps: a client that failed to start hangs when collected, unless marked closed.
    client: Any = object.__new__(distributed.Client)
    try:
        client.__init__(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        client.status = "closed"
        raise InputError(
            f"cannot reach a Dask scheduler at '{address}': {error}",
            fix="give the address that `dask scheduler` prints, as tcp://HOST:PORT",
        ) from None
    return client


def _value_of(future: Any) -> Value | None:
    """None if the value went down with its worker, and is being computed again."""
    from distributed import KilledWorker

    try:
        value: Value = future.result(timeout=_CONNECT_SECONDS)
    except TimeoutError:
        return None
    except KilledWorker:
        return Lost("each Dask worker that took this query died, perhaps for lack of memory")
    except Exception as error:
        return Lost(f"the Dask cluster gave no result, {type(error).__name__}: {error}")
    return value


class _Cancelled(BaseException):
    """Passes through `attempt`, and stops the query's child processes on its way."""


def _answer(question: Question) -> Value:
    """Runs on a worker's thread, which Dask cannot stop: so it watches for its own cancellation."""
    from distributed import get_worker

    worker = get_worker()
    key = worker.get_current_task()

    def stop_if_cancelled(_news: str) -> None:
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled":
            raise _Cancelled

    try:
        return attempt(question, stop_if_cancelled, worker.state.nthreads)
    except _Cancelled:
        return Lost("the query was cancelled")
