"""Scoring a program."""
from collections.abc import Iterable

import musper

from .rules import Rule
from .util import Score, Settings


class Tester:
    """Loads the task of the settings once, to score any number of programs on its examples."""

    __test__ = False  # pytest would take the name for a test's

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._task = settings.task()
        _, self.num_pos, self.num_neg, _, _ = self.score([])

    def score(self, prog: Iterable[Rule] | None) -> Score:
        """The program's (tp, fn, tn, fp, size)."""
        report = musper.score(self._task, self.settings.format_prog(prog or []))
        return report.tp, report.fn, report.tn, report.fp, report.size
