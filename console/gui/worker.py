"""The one thread that touches the workspace."""

import gc
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import shiboken6
from PySide6.QtCore import QObject, Qt, Signal

from console import log, progress
from console.errors import ConsoleError
from console.operations.access import clock

T = TypeVar("T")


@dataclass
class Job:
    owner: QObject
    done: Callable[[Any], object]
    failed: Callable[[str], object]
    key: str
    dropped: bool = False
    cancelled: bool = False


class Worker(QObject):
    busy_changed = Signal(bool)
    crashed = Signal(str)
    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(1, "workspace")
        self._jobs: dict[Future[Any], Job] = {}
        self._stopped = False
        self._running: Job | None = None
        self.doing: tuple[str, float | None] = ("", None)
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def start(
        self,
        owner: QObject,
        work: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[str], object],
        key: str = "",
    ) -> Job:
        """`done` or `failed` is called on the GUI thread, unless a newer job has the same key."""
        job = Job(owner, done, failed, key)
        if self._stopped:
            return job
        if key:
            self.drop(owner, key)
        if not self._jobs:
            # A collection on the worker thread could destroy a Qt object there, and crash.
            gc.disable()
            self.busy_changed.emit(True)
        future = self._thread.submit(self._run, job, work)
        self._jobs[future] = job
        future.add_done_callback(self._finished.emit)
        return job

    def drop(self, owner: QObject, key: str = "") -> None:
        """Nobody waits for these reads any more."""
        for job in self._jobs.values():
            if job.owner is owner and job.key and key in ("", job.key):
                job.dropped = job.cancelled = True

    def cancel(self) -> None:
        if job := self._running:
            job.cancelled = True

    def _run(self, job: Job, work: Callable[[], T]) -> T:
        def watch(doing: str, fraction: float | None) -> None:
            if job.cancelled:
                raise progress.CancelledError
            self.doing = (doing, fraction)

        self._running = job
        watch("", None)
        with progress.watched(watch):
            return work()

    def _deliver(self, future: Future[Any]) -> None:
        job = self._jobs.get(future)
        if job is None:
            return
        try:
            if not job.dropped and shiboken6.isValid(job.owner):
                self._report(job, future)
        finally:
            self._jobs.pop(future, None)
            self._running = None if self._running is job else self._running
            gc.collect(0)  # The queue may stay busy for long.
            if not self._jobs:
                gc.enable()
                self.busy_changed.emit(False)

    def _report(self, job: Job, future: Future[Any]) -> None:
        if (error := future.exception()) is None:
            job.done(future.result())
        elif isinstance(error, ConsoleError):
            job.failed(str(error))
        else:
            job.failed("An unexpected error stopped this. Nothing was changed.")
            self.crashed.emit(log.unexpected(error, clock.timestamp()))

    def stop(self, last: Callable[[], object]) -> None:
        """Lets writes finish, drops the reads, and runs `last` on the thread."""
        if self._stopped:
            return
        self._stopped = True
        for job in self._jobs.values():
            job.cancelled |= bool(job.key)
        self._thread.submit(last)
        self._thread.shutdown()
        self._jobs.clear()
        self._running = None
        gc.enable()
