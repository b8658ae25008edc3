"""Long work: one bounded queue for the kernel, in which identical requests share a run."""

import contextlib
import logging
import os
import secrets
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

from tsetse_explore.engines.parameters import Progress
from tsetse_explore.ui import limits

LOCK = threading.RLock()
"""Held while a widget changes or draws. JupyterLab and long work both call from other threads."""


def explain(error: Exception) -> str:
    """An error as a student should see it. Only ValueErrors are written for them."""
    if isinstance(error, ValueError):
        return str(error)
    logging.getLogger("tsetse_explore").error("A lesson failed", exc_info=error)
    return f"That did not work ({type(error).__name__}). Nothing was lost. Try other settings, or press Reset."


class Cancelled(Exception):
    pass


@dataclass(eq=False)
class Job:
    key: Hashable
    work: Callable[[Progress], Any]
    tickets: list["Ticket"] = field(default_factory=list)
    share: float = 0.0
    running: bool = False
    began: float = 0.0

    @property
    def pause(self) -> float:
        """Seconds before a page should look again. A whole class asking often would slow the work that it waits for."""
        if not self.running:
            return 0.7
        so_far = time.monotonic() - self.began
        return min(max(min(so_far, so_far * (1 - self.share) / (self.share or 1e-9)) / 4, 0.2), 1.0)


class Ticket:
    """One student's interest in a job. Like a thread, it can be joined."""

    def __init__(self, job: Job, finish: Callable[[Any], None]) -> None:
        self.name, self.problem = secrets.token_hex(4), ""
        self.job: Job | None = job
        self._finish, self._over = finish, threading.Event()

    def end(self, problem: str = "", result: Any = None) -> None:
        try:
            if not problem:
                self._finish(result)
        except Exception as error:
            problem = explain(error)
        self.problem, self.job = problem, None
        self._over.set()

    def is_alive(self) -> bool:
        return not self._over.is_set()

    def join(self, timeout: float | None = None) -> None:
        self._over.wait(timeout)


class Queue:
    """Everything here is done under `LOCK`, except the work itself."""

    def __init__(self) -> None:
        self.jobs: list[Job] = []
        self._unhurried = threading.Event()
        self._unhurried.set()

    def join(self, key: Hashable, work: Callable[[Progress], Any], finish: Callable[[Any], None]) -> Ticket:
        """Have `finish` called with the result of `work`, or of a job with the same key that is already here."""
        with LOCK:
            job = next((job for job in self.jobs if job.key == key and job.tickets), None)
            if job is None:
                if len(self.jobs) >= limits.JOBS_IN_ALL:
                    raise ValueError(
                        f"{len(self.jobs)} long runs are already waiting on this computer, which is the most it takes."
                        " Your settings are kept. Try again in a minute."
                    )
                self.jobs.append(job := Job(key, work))
            job.tickets.append(ticket := Ticket(job, finish))
            self._start_more()
            return ticket

    def leave(self, ticket: Ticket) -> None:
        """The job stops only when nobody else wants it."""
        with LOCK:
            if job := ticket.job:
                job.tickets.remove(ticket)
                ticket.end("Cancelled. Nothing was changed.")
                if not job.tickets and not job.running:
                    self.jobs.remove(job)

    def place(self, job: Job) -> int:
        """1 for the next to start; 0 once it has."""
        return 0 if job.running else [other for other in self.jobs if not other.running].index(job) + 1

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Hold long work at its next report of progress. It would otherwise take turns at the GIL with a slider."""
        self._unhurried.clear()
        try:
            yield
        finally:
            self._unhurried.set()

    def _start_more(self) -> None:
        for job in self.jobs[: limits.JOBS_AT_ONCE]:
            if not job.running:
                job.running, job.began = True, time.monotonic()
                threading.Thread(target=self._run, args=(job,), daemon=True).start()

    def _run(self, job: Job) -> None:
        def report(share: float) -> None:
            self._unhurried.wait(0.5)
            if not job.tickets:
                raise Cancelled
            job.share = float(share)

        if sys.platform == "linux":  # elsewhere a priority belongs to the whole process
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
        problem, result = "", None
        try:
            result = job.work(report)
        except Cancelled:
            pass
        except Exception as error:
            problem = explain(error)
        with LOCK:
            self.jobs.remove(job)
            self._start_more()
            for ticket in job.tickets:
                ticket.end(problem, result)


QUEUE = Queue()
