"""What learning, scoring and explaining give back. All of it is plain data, and can be pickled."""
from dataclasses import dataclass, field
from html import escape
from typing import ClassVar

from . import _core


def _ratio(part: int, whole: int) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True)
class Score:
    """A program's size in literals, and its counts on some examples. A rate with no examples behind it is None."""

    size: int
    tp: int
    fn: int
    tn: int
    fp: int

    @property
    def mdl(self) -> int:
        """The cost that a noisy search minimises."""
        return self.size + self.fn + self.fp

    @property
    def precision(self) -> float | None:
        return _ratio(self.tp, self.tp + self.fp)

    @property
    def recall(self) -> float | None:
        return _ratio(self.tp, self.tp + self.fn)

    @property
    def accuracy(self) -> float | None:
        return _ratio(self.tp + self.tn, self.tp + self.fn + self.tn + self.fp)

    @property
    def balanced_accuracy(self) -> float | None:
        """The mean recall of the classes that have examples."""
        recalls = [rate for rate in (self.recall, _ratio(self.tn, self.tn + self.fp)) if rate is not None]
        return sum(recalls) / len(recalls) if recalls else None

    @property
    def f1(self) -> float | None:
        return _ratio(2 * self.tp, 2 * self.tp + self.fn + self.fp)

    def summary(self) -> str:
        """The line of counts in a SOLUTION block."""
        precision, recall = ("n/a" if rate is None else f"{rate:.2f}" for rate in (self.precision, self.recall))
        return (f"Precision:{precision} Recall:{recall} "
                f"TP:{self.tp} FN:{self.fn} TN:{self.tn} FP:{self.fp} Size:{self.size}")


@dataclass(frozen=True)
class Progress(Score):
    """A program that is better than all before it."""

    program: list[str]
    seconds: float
    lower_bound: float = 0


@dataclass(frozen=True)
class Seconds:
    """The phases are summed over threads, so together they can exceed the total."""

    total: float = 0
    load: float = 0
    generate: float = 0
    test: float = 0
    musp: float = 0
    constrain: float = 0
    combine: float = 0

    def __getitem__(self, phase: str) -> float:
        """As the report is read: `seconds["total"]`."""
        return float(vars(self)[phase])


@dataclass(frozen=True, repr=False)
class Result(Score):
    """The members of the JSON report. `str(result)` is a Prolog file.

    `status` is optimal, incomplete, timeout, interrupted, memory or unproved. `program` has one rule in each
    string, and is empty if nothing beats the empty program.
    """

    format: ClassVar[int] = 1
    version: ClassVar[str] = _core.version()

    status: str
    program: list[str] = field(default_factory=list)
    tabled: list[str] = field(default_factory=list)
    alternatives: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    max_vars: int = 0
    max_body: int = 0
    programs_tested: int = 0
    musps: int = 0
    sat_calls: int = 0
    cut_off: int = 0
    seconds: Seconds = Seconds()
    cost: float = 0
    lower_bound: float | None = 0
    proof: str | None = None

    def __str__(self) -> str:
        heading = f"% {self.status}: {self.summary() if self.program else 'NO SOLUTION'}"
        notes = [f"% note: {line}" for note in self.notes for line in note.splitlines()]
        return "\n".join([heading, *notes, *(f":- table {name}." for name in self.tabled), *self.program])

    def __repr__(self) -> str:
        return f"<musper.Result {self.status}, {self.summary()}, {self.program!r}>"

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        rules = escape("\n".join(self.program) or "NO SOLUTION")
        notes = "".join(f"<p>Note: {escape(note)}</p>" for note in self.notes)
        # These classes keep Jupyter from reading a user's $ as the start of a formula.
        return (f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(self.status)}</b> {self.summary()}</p>'
                f"<pre>{rules}</pre>{notes}</div>")


@dataclass(frozen=True)
class Report(Score):
    """A program's test. The examples are Prolog text; those on which it ran out of steps count as not entailed."""

    missed: list[str]
    wrongly_covered: list[str]
    undecided: list[str]
    tabled: list[str]


@dataclass(frozen=True)
class Musp:
    """A minimal unsatisfiable subprogram. Unless the background knowledge refutes it, it entails no positive."""

    rules: list[str]
    size: int
    refuted_by_background: bool


@dataclass(frozen=True)
class RuleCounts:
    """The examples whose proof can start with a rule; for a helper's rule, those that are lost without it."""

    rule: str
    is_for_target: bool
    tp: int
    fp: int


@dataclass(frozen=True)
class Outside:
    """The rule that keeps a program out of the hypothesis space, and the declaration or bound to blame."""

    rule: str
    line: int
    cause: str


@dataclass(frozen=True)
class Reason:
    """An atom's proof, or else where each rule fails for it. `holds` is None if it ran out of steps."""

    holds: bool | None
    lines: list[str]

    def __str__(self) -> str:
        return "\n".join(self.lines)


@dataclass(frozen=True)
class Explanation(Report):
    """A program's test, and its unsatisfiable parts, smallest first. `outside` is None if it is in the space."""

    musps: list[Musp]
    rules: list[RuleCounts] = field(default_factory=list)
    outside: Outside | None = None
