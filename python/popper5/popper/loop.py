"""The search."""
from musper.popper_base import Settings, learn_solution
from musper.popper_rules import Ordered, Rule

from . import stats
from .util import Score


def popper(settings: Settings) -> tuple[Ordered[Rule] | None, Score | None]:
    """The best program and its (tp, fn, tn, fp). Both are None if there is no solution."""
    prog, score, counts = learn_solution(settings)
    stats.record(counts.result)
    return prog, None if score is None else score[:4]
