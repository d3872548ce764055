"""Python handles Ctrl-C only between its own instructions. So native work runs on a thread of its own, while the
calling thread waits, and runs the callbacks."""
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

from . import _core

T = TypeVar("T")
_POLL_SECONDS = 0.02


class Job(Generic[T]):
    """One call of the library. `outcome` is set by the time that `run` returns or raises."""

    def __init__(self) -> None:
        self.outcome: Future[T] = Future()
        self._stop = _core.StopSource()
        self._posted: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()

    def post(self, call: Callable[[], object]) -> None:
        """From the work's thread: has the calling thread make this call."""
        self._posted.put(call)

    def run(self, work: Callable[[_core.StopToken], T], should_stop: Callable[[], bool] = lambda: False) -> T:
        thread = threading.Thread(target=self._work, args=[work], name="musper")
        try:
            thread.start()
            self._serve(should_stop)
        finally:
            self._stop.request_stop()
            if thread.ident is not None:
                thread.join()
        return self.outcome.result()

    def _work(self, work: Callable[[_core.StopToken], T]) -> None:
        try:
            self.outcome.set_result(work(self._stop.get_token()))
        except BaseException as error:
            self.outcome.set_exception(error)
        self._posted.put(None)

    def _serve(self, should_stop: Callable[[], bool]) -> None:
        while True:
            if should_stop():
                self._stop.request_stop()
            try:
                call = self._posted.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if call is None:
                return
            call()
