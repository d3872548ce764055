"""Using a program, learned or written: scoring, predicting and explaining."""
import sys
import warnings

from . import _core, options
from .errors import TaskWarning
from .learning import counts
from .results import Explanation, Musp, Outside, Reason, Report, RuleCounts
from .running import Job
from .task import AnyPath, Program, Task, native_program, native_text
from .terms import Facts, write_facts


def _native_task(task: Task | AnyPath) -> _core.Task:
    return (task if isinstance(task, Task) else Task(task))._native()


def _report_of(found: _core.TestReport) -> Report:
    for warning in found.warnings:
        warnings.warn(warning, TaskWarning, stacklevel=3)
    return Report(*counts(found.score), found.missed, found.wrongly_covered, found.undecided, found.tabled)


def score(task: Task | AnyPath, program: Program) -> Report:
    """Runs any Prolog program on the task's examples, as `musper test` does."""
    loaded, rules = _native_task(task), native_program(program)
    return _report_of(Job[_core.TestReport]().run(lambda stop: _core.test(loaded, rules, stop)))


def predict(task: Task | AnyPath, program: Program, atoms: Facts | str) -> list[bool | None]:
    """Whether the program entails each atom under the task's background knowledge; None if it ran out of steps.

    The atoms are tuples, or Prolog text such as "f(a). f(b).".
    """
    loaded, rules = _native_task(task), native_program(program)
    text = native_text(atoms if isinstance(atoms, str) else "\n".join(write_facts(atoms, "atoms")), "atoms")
    return Job[list[bool | None]]().run(lambda stop: _core.predict(loaded, rules, text, stop))


def explain(task: Task | AnyPath, program: Program, *, join: bool = False) -> Explanation:
    """As `musper explain`: whether the program is in the space, what each rule covers, and why it fails."""
    loaded, rules = _native_task(task), native_program(program)
    found = Job[_core.Explanation]().run(lambda stop: _core.explain(loaded, rules, bool(join), stop))
    outside = found.outside
    return Explanation(**vars(_report_of(found.report)),
                       musps=[Musp(musp.rules, musp.size, musp.refuted_by_background) for musp in found.musps or []],
                       rules=[RuleCounts(rule.rule, rule.is_for_target, rule.tp, rule.fp) for rule in found.rules],
                       outside=None if outside is None else Outside(outside.rule, outside.line, outside.cause))


def why(task: Task | AnyPath, program: Program, atom: str | tuple[object, ...]) -> Reason:
    """The proof of an atom, such as "path(a,b)" or ("path", "a", "b"), or where each rule fails for it."""
    loaded, rules = _native_task(task), native_program(program)
    text = atom if isinstance(atom, str) else write_facts([atom], "atom")[0]
    found = Job[_core.Reason]().run(lambda stop: _core.why(loaded, rules, text, stop))
    return Reason(found.holds, found.lines)


def list_hypotheses(task: Task | AnyPath, size: int, *, limit: int | None = None) -> list[list[str]]:
    """The hypotheses of one size that are not unions, each once, as `musper list` gives them; at most `limit`."""
    loaded, literals = _native_task(task), options.whole_number("size", size, 1)
    most = options.bound("limit", limit) or sys.maxsize
    return Job[list[list[str]]]().run(lambda stop: _core.list_hypotheses(loaded, literals, most, stop))
