"""The counts and times of the last search, which Popper 5's callers read from this module."""
import musper
from musper.popper_base import Stats

stats = Stats(musper.Result(0, 0, 0, 0, 0, "incomplete"))


def record(result: musper.Result) -> None:
    """In place, since a caller may have imported `stats` by name."""
    vars(stats).update(vars(Stats(result)))


def show() -> None:
    stats.show()
