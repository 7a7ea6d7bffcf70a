"""Worker processes on this machine. One that dies loses only the job that it had.

The standard pools do not serve: one breaks as a whole when a worker dies, and the other waits
for the lost job for ever.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import Connection, wait

from logicfifo.batch.jobs import Job, Lost, Value, attempt
from logicfifo.runtime.race import uninterrupted
from logicfifo.runtime.tether import Tether

_MOMENT = 0.2
_GRACE = 0.5  # for a worker to stop its own children
_STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}


class Pool:
    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._workers: list[_Worker] = []
        self._some_were_killed = False

    def submit(self, ticket: int, job: Job) -> None:
        for worker in [w for w in self._workers if w.ticket is None and not w.process.is_alive()]:
            self._bury(worker)
        worker = next((w for w in self._workers if w.ticket is None), None) or self._hire()
        worker.ticket = ticket
        with contextlib.suppress(OSError):  # `collect` will find that it has died
            worker.pipe.send(job)

    def collect(self, news: Callable[[int, str], None]) -> list[tuple[int, Value]]:
        busy = [(w, w.ticket) for w in self._workers if w.ticket is not None]
        ready = wait([worker.pipe for worker, _ in busy], _MOMENT)
        finished: list[tuple[int, Value]] = []
        for worker, ticket in busy:
            if worker.pipe not in ready and worker.process.is_alive():
                continue
            message = self._hear(worker)
            if isinstance(message, str):
                news(ticket, message)
            else:
                worker.ticket = None
                finished.append((ticket, message))
        return finished

    def close(self) -> None:
        with uninterrupted():
            for worker in self._workers:
                worker.process.terminate()
            deadline = time.monotonic() + _GRACE
            for worker in list(self._workers):
                while worker.process.is_alive() and time.monotonic() < deadline:
                    time.sleep(0.002)
                self._bury(worker)
            if self._some_were_killed:
                _reap_orphans()

    def _hire(self) -> _Worker:
        # An interrupt must not fall between the fork and the note that there is a worker.
        with uninterrupted():
            self._workers.append(_Worker(self.slots, [worker.pipe for worker in self._workers]))
        return self._workers[-1]

    def _hear(self, worker: _Worker) -> str | Value:
        with contextlib.suppress(EOFError, OSError):
            if worker.pipe.poll():
                message: str | Value = worker.pipe.recv()
                return message
        self._bury(worker)
        if worker.process.exitcode == -signal.SIGKILL:
            return Lost("the worker process was killed, perhaps for lack of memory")
        return Lost(f"the worker process died with status {worker.process.exitcode}", crashed=True)

    def _bury(self, worker: _Worker) -> None:
        worker.process.kill()
        worker.tether.release()
        worker.process.join()
        worker.pipe.close()
        self._workers.remove(worker)
        self._some_were_killed |= worker.process.exitcode != 0


class _Worker:
    def __init__(self, sharers: int, siblings: list[Connection]) -> None:
        context = multiprocessing.get_context("fork")
        self.ticket: int | None = None
        self.pipe, far_end = context.Pipe()
        self.tether = Tether()
        self.process = context.Process(
            target=_serve, args=(far_end, self.tether, sharers, [self.pipe, *siblings]), daemon=True
        )
        self.process.start()
        self.tether.in_parent()
        far_end.close()


def _serve(pipe: Connection, tether: Tether, sharers: int, inherited: list[Connection]) -> None:
    def tell(message: str | Value) -> None:
        try:
            pipe.send(message)
        except OSError:
            sys.exit()  # the parent is gone; unwinding stops this worker's own children

    if not tether.in_child():
        return
    for other in inherited:
        other.close()  # so that the pipes break when the parent dies
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
    while True:
        try:
            job = pipe.recv()
        except (EOFError, OSError):
            return
        tell(attempt(job, tell, sharers))


def _reap_orphans() -> None:
    """The children of a killed worker die with it, and fall to this process."""
    deadline = time.monotonic() + _GRACE
    with contextlib.suppress(ChildProcessError):
        while time.monotonic() < deadline:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                time.sleep(0.01)
