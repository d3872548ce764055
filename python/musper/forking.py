"""A forked process inherits TBB's record of its worker threads, but not the threads. So they are ended before each
fork, and both processes start new ones. That fails while a search is running."""
import os
import warnings

from . import _core


class _Workers:
    """Whether this process can have any, which is a fact about the whole process."""

    ended = True
    lost = False

    def end(self) -> None:
        self.ended = not self.lost and _core.end_idle_workers()

    def note_fork(self) -> None:
        self.lost = not self.ended


_workers = _Workers()
os.register_at_fork(before=_workers.end, after_in_child=_workers.note_fork)


def usable_threads(wanted: int) -> int:
    """0 stands for every core."""
    if not _workers.lost or wanted == 1:
        return wanted
    warnings.warn("this process was forked during a search, so musper has only one thread here; fork between "
                  "searches, or use multiprocessing's spawn method", RuntimeWarning, stacklevel=3)
    return 1
