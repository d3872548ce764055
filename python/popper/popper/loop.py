"""The search."""
import sys

import musper

from .rules import Ordered, Rule, read_program
from .util import Score, Settings, Stats

Solution = tuple[Ordered[Rule] | None, Score | None, Stats]


def _log_best(best: musper.Progress | musper.Result, noisy: bool) -> None:
    counts = f"tp:{best.tp} fn:{best.fn} tn:{best.tn} fp:{best.fp} size:{best.size}"
    lines = ["*" * 20, "New best hypothesis:", counts + (f" mdl:{best.mdl}" if noisy else ""), *best.program, "*" * 20]
    print("\n".join(lines), file=sys.stderr, flush=True)


def solution_of(result: musper.Result) -> Solution:
    if not result.program:
        return None, None, Stats(result)
    return read_program(result.program), (result.tp, result.fn, result.tn, result.fp, result.size), Stats(result)


def learn_solution(settings: Settings) -> Solution:
    """The best program, its (tp, fn, tn, fp, size) and statistics. The first two are None if there is no solution."""
    logs = not settings.quiet and (settings.info or settings.debug)
    logged: list[str] = []

    def log(best: musper.Progress | musper.Result) -> None:
        if logs and best.program and best.program != logged:
            logged[:] = best.program
            _log_best(best, settings.noisy)

    result = musper.learn(settings.task(), timeout=settings.timeout, noisy=settings.noisy,
                          functional_test=settings.functional_test, on_progress=log)
    log(result)
    if result.status == "timeout" and not settings.quiet:
        print(f"TIMEOUT OF {settings.timeout:g} SECONDS EXCEEDED", file=sys.stderr)
    tabling = [f"to terminate in Prolog this program needs `:- table {name}.`" for name in result.tabled]
    for note in result.notes + tabling if logs else []:
        print(f"note: {note}", file=sys.stderr)
    return solution_of(result)


popper = learn_solution
