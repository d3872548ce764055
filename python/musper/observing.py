"""The steps of the loop, and the constraints that an observer may answer with."""
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from . import _core
from .results import Score
from .task import Program, native_program


@dataclass(frozen=True)
class LearnedConstraint:
    """What the search has drawn from a hypothesis. With `musp`, the pattern is a minimal unsatisfiable subprogram."""

    kind: str
    pattern: list[str]
    musp: bool


@dataclass(frozen=True)
class Step:
    """`outcome` is too_specific, too_general, pruned, opened, rejected or candidate. Only the last has a score."""

    size: int
    role: str
    hypothesis: list[str]
    outcome: str
    score: Score | None
    constraints: list[LearnedConstraint]


@dataclass(frozen=True)
class Exclusion:
    """Takes every program with this rule out of the space, and by default those that add literals to it."""

    program: Program
    with_extensions: bool = True


Answer = Exclusion | str
Observer = Callable[[Step], Answer | Iterable[Answer] | None]


def step_of(native: _core.LoopStep) -> Step:
    own = native.score
    return Step(native.size, native.role, native.hypothesis, native.outcome,
                None if own is None else Score(own.size, own.tp, own.fn, own.tn, own.fp),
                [LearnedConstraint(each.kind, each.pattern, each.musp) for each in native.constraints])


def native_exclusions(answer: Answer | Iterable[Answer] | None) -> list[_core.Exclusion]:
    """A string stands for the Exclusion of that rule."""
    answers = [] if answer is None else [answer] if isinstance(answer, (Exclusion, str)) else list(answer)
    exclusions = [each if isinstance(each, Exclusion) else Exclusion(each) for each in answers]
    return [_core.Exclusion(native_program(each.program, "constraint"), bool(each.with_extensions))
            for each in exclusions]
