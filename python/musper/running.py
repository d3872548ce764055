"""Python handles Ctrl-C only between its own instructions. So native work runs on a thread of its own, while the
calling thread waits, and runs the callbacks."""
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Generic, TypeVar

from . import _core, forking
from .errors import Cancelled

T = TypeVar("T")
A = TypeVar("A")
_POLL_SECONDS = 0.02


class Job(Generic[T]):
    """One call of the library. `outcome` is set by the time that `run` returns or raises."""

    def __init__(self) -> None:
        self.outcome: Future[T] = Future()
        self._stop = _core.StopSource()
        self._abandoned = False
        self._posted: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()

    def post(self, call: Callable[[], object]) -> None:
        """From the work's thread: has the calling thread make this call."""
        self._posted.put(call)

    def ask(self, question: Callable[[], A]) -> A:
        """The same, and waits for the answer. Raises Cancelled once the calling thread has stopped serving."""
        answer: Future[A] = Future()
        self.post(lambda: answer.set_result(question()))
        while not wait([answer], _POLL_SECONDS).done:
            if self._abandoned:
                raise Cancelled()
        return answer.result()

    def run(self, work: Callable[[_core.StopToken], T], should_stop: Callable[[], bool] = lambda: False) -> T:
        thread = threading.Thread(target=self._work, args=[work], name="musper")
        try:
            thread.start()
            self._serve(should_stop)
        finally:
            self._stop.request_stop()
            self._abandoned = True
            if thread.ident is not None:
                thread.join()
        return self.outcome.result()

    def _work(self, work: Callable[[_core.StopToken], T]) -> None:
        try:
            forking.call_leaving_no_thread(lambda: self.outcome.set_result(work(self._stop.get_token())))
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
