"""A forked process inherits TBB's record of its threads and the locks that they hold, but not the threads. So they
are ended before each fork, and both processes start new ones. That fails while a search is running."""
import os
import warnings
from collections.abc import Callable

from . import _core


class _Workers:
    """Whether this process can have any, which is a fact about the whole process."""

    ended = True
    lost = False
    # Without one, TBB lets its workers end in their own time, and nothing can wait for them.
    scheduler: _core.Scheduler | None = None

    def keep(self) -> None:
        if self.scheduler is None and not self.lost:
            self.scheduler = _core.Scheduler()

    def end(self) -> None:
        scheduler, self.scheduler = self.scheduler, None
        self.ended = not self.lost and (scheduler is None or _core.end_idle_workers(scheduler))
        if not self.ended:
            self.keep()

    def note_fork(self) -> None:
        self.lost = not self.ended


_workers = _Workers()
os.register_at_fork(before=_workers.end, after_in_child=_workers.note_fork)


def call_leaving_no_thread(call: Callable[[], None]) -> None:
    """Afterwards TBB has no thread that a fork cannot end. A thread of Python's would not do for the call: it
    takes leave of TBB only after `join` has returned."""
    _workers.keep()
    _core.call_on_own_thread(call)


def usable_threads(wanted: int) -> int:
    """0 stands for every core."""
    if not _workers.lost or wanted == 1:
        return wanted
    warnings.warn("this process was forked during a search, so musper has only one thread here; fork between "
                  "searches, or use multiprocessing's spawn method", RuntimeWarning, stacklevel=3)
    return 1
