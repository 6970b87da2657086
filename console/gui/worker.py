"""The one thread that touches the workspace."""

import gc
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import shiboken6
from PySide6.QtCore import QObject, Qt, Signal

from console import log
from console.errors import ConsoleError

T = TypeVar("T")


@dataclass
class _Job:
    owner: QObject
    done: Callable[[Any], object]
    failed: Callable[[str], object]
    key: str
    dropped: bool = False


class Worker(QObject):
    busy_changed = Signal(bool)
    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(1, "workspace")
        self._jobs: dict[Future[Any], _Job] = {}
        self._stopped = False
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
    ) -> None:
        """`done` or `failed` is called on the GUI thread, unless a newer job has the same key."""
        if self._stopped:
            return
        for future, job in self._jobs.items():
            if key and job.key == key and job.owner is owner:
                job.dropped = True
                future.cancel()
        if not self._jobs:
            # A collection on the worker thread could destroy a Qt object there, and crash.
            gc.disable()
            self.busy_changed.emit(True)
        future = self._thread.submit(work)
        self._jobs[future] = _Job(owner, done, failed, key)
        future.add_done_callback(self._finished.emit)

    def _deliver(self, future: Future[Any]) -> None:
        job = self._jobs.get(future)
        if job is None:
            return
        try:
            if not job.dropped and shiboken6.isValid(job.owner):
                if (error := future.exception()) is None:
                    job.done(future.result())
                else:
                    known = isinstance(error, ConsoleError)
                    job.failed(str(error) if known else log.unexpected(error))
        finally:
            self._jobs.pop(future, None)
            gc.collect(1)  # The queue may stay busy for long.
            if not self._jobs:
                gc.enable()
                self.busy_changed.emit(False)

    def stop(self, last: Callable[[], object]) -> None:
        """Lets writes finish, drops the reads that wait, and runs `last` on the thread."""
        if self._stopped:
            return
        self._stopped = True
        for future, job in self._jobs.items():
            if job.key:
                future.cancel()
        self._thread.submit(last)
        self._thread.shutdown()
        self._jobs.clear()
        gc.enable()
