"""Using a program, learned or written: scoring, predicting and explaining."""
import os
from collections.abc import Iterable
from pathlib import Path

from . import _core
from .learning import counts
from .results import Explanation, Musp, Progress, Report, Result
from .running import Job
from .task import AnyPath, Task, native_text
from .terms import Facts, write_facts

# What learn() gave, Prolog text, a path object, or one rule in each string.
Program = Result | Progress | AnyPath | Iterable[str]


def _native_task(task: Task | AnyPath) -> _core.Task:
    return (task if isinstance(task, Task) else Task(task))._native()


def _native_program(program: Program) -> _core.Text:
    if isinstance(program, os.PathLike):
        return _core.read_text(Path(program))
    rules = program.program if isinstance(program, (Result, Progress)) else program
    return native_text(rules if isinstance(rules, str) else "\n".join(rules), "program")


def _test(task: _core.Task, program: _core.Text) -> Report:
    found = Job[_core.TestReport]().run(lambda stop: _core.test(task, program, stop))
    return Report(*counts(found.score), found.missed, found.wrongly_covered, found.undecided, found.tabled)


def score(task: Task | AnyPath, program: Program) -> Report:
    """Runs any Prolog program on the task's examples, as `musper test` does."""
    return _test(_native_task(task), _native_program(program))


def predict(task: Task | AnyPath, program: Program, atoms: Facts | str) -> list[bool | None]:
    """Whether the program entails each atom under the task's background knowledge; None if it ran out of steps.

    The atoms are tuples, or Prolog text such as "f(a). f(b).".
    """
    loaded, rules = _native_task(task), _native_program(program)
    text = native_text(atoms if isinstance(atoms, str) else "\n".join(write_facts(atoms, "atoms")), "atoms")
    return Job[list[bool | None]]().run(lambda stop: _core.predict(loaded, rules, text, stop))


def explain(task: Task | AnyPath, program: Program) -> Explanation:
    """Why a program fails, as `musper explain` tells it: its unsatisfiable parts and the examples it gets wrong."""
    loaded, rules = _native_task(task), _native_program(program)
    found = Job[list[_core.Musp]]().run(lambda stop: _core.find_musps(loaded, rules, stop))
    musps = [Musp(musp.rules, musp.size, musp.refuted_by_background) for musp in found]
    return Explanation(**vars(_test(loaded, rules)), musps=musps)
