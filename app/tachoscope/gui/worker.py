"""Work off the GUI thread. Only the newest request counts: older ones are cancelled and their results dropped."""

import gc
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, Qt, QTimer, Signal

from tachoscope.progress import Cancelled, Progress

THREAD_NAME = "tachoscope-worker"
_MODULES_OF_A_LIBRARY = 50
_Result = TypeVar("_Result")


@dataclass(eq=False)
class _Request:
    work: Callable[[Progress], Any]
    on_result: Callable[[Any], object]
    on_error: Callable[[Exception], object] | None
    cancelled: threading.Event = field(default_factory=threading.Event)
    reported_share: float = 0.0


class Worker(QObject):
    started = Signal(str)
    progressed = Signal(float)
    stopped = Signal()
    abandoned = Signal()
    """The work was cancelled, or replaced by other work."""
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject, thread_count: int = 1) -> None:
        """With a second thread, new work need not wait for old work that is slow to notice its cancelling."""
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(thread_count, THREAD_NAME)
        self._current: _Request | None = None
        self._is_shut_down = False
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._current is not None

    def start(
        self,
        title: str,
        work: Callable[[Progress], Any],
        on_result: Callable[[Any], object],
        on_error: Callable[[Exception], object] | None = None,
    ) -> None:
        """`work` must touch no Qt object. The callbacks run on the GUI thread."""
        self.cancel()
        if not self._is_shut_down:
            self._current = _Request(work, on_result, on_error)
            self.started.emit(title)
            self._thread.submit(self._run, self._current)

    def cancel(self) -> None:
        if self._current:
            self._current.cancelled.set()
            self._current = None
            self.stopped.emit()
            self.abandoned.emit()

    def shut_down(self) -> None:
        """Does not wait: work that cannot be interrupted ends on its own, unheard."""
        self.cancel()
        self._is_shut_down = True
        self._thread.shutdown(wait=False, cancel_futures=True)

    def _run(self, request: _Request) -> None:
        def progress(share_done: float) -> None:
            if request.cancelled.is_set():
                raise Cancelled
            if share_done - request.reported_share >= 0.01:
                request.reported_share = share_done
                self.progressed.emit(share_done)

        try:
            progress(0.0)
            self._ended.emit(request, request.work(progress), None)
        except Cancelled:
            pass
        except Exception as error:
            self._ended.emit(request, None, error)

    def _deliver(self, request: _Request, result: object, error: Exception | None) -> None:
        if request is not self._current:
            return
        self._current = None
        self.stopped.emit()
        if error is None:
            request.on_result(result)
        elif request.on_error:
            request.on_error(error)
        else:
            raise error


def after_next_paint(work: Callable[[Progress], _Result]) -> Callable[[Progress], _Result]:
    """Painting takes several times as long while a worker competes with it for the interpreter."""
    is_painted = threading.Event()
    QTimer.singleShot(0, is_painted.set)

    def held_back(progress: Progress) -> _Result:
        while not is_painted.wait(0.05):
            progress(0.0)
        return work(progress)

    return held_back


def run_while_painting(work: Callable[[], _Result]) -> _Result:
    """Waits for work on another thread. The window goes on painting, and keeps the user's input for afterwards."""
    with ThreadPoolExecutor(1, THREAD_NAME) as thread:
        future = thread.submit(work)
        while not wait([future], timeout=0.03).done:
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    return future.result()


def collect_garbage_on_gui_thread(parent: QObject) -> None:
    """Python collects cycles on whichever thread happens to allocate, and a Qt object destroyed on a worker crashes."""
    gc.disable()
    module_count = 0

    def collect() -> None:
        nonlocal module_count
        if len(sys.modules) > module_count + _MODULES_OF_A_LIBRARY:
            gc.freeze()  # libraries stay for good, and searching them for cycles stalls the window
            module_count = len(sys.modules)
        due = [count > threshold for count, threshold in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            gc.collect(2 if due[2] else int(due[1]))

    timer = QTimer(parent, interval=1000)
    timer.timeout.connect(collect)
    timer.start()
