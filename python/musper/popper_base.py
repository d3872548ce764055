"""What the packages with Popper 4's and Popper 5's names share: settings, statistics, the search and printing."""
import argparse
import os
import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import InitVar, dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

import musper

from .popper_rules import Directions, Ordered, Rule, format_prog, format_rule, order_prog, order_rule, read_program

# tp, fn, tn, fp and size
Score = tuple[int, int, int, int, int]
AnyPath = str | os.PathLike[str]
AnySettings = TypeVar("AnySettings", bound="Settings")


def load_kbpath(kbpath: AnyPath) -> tuple[str, str, str]:
    """A task's background knowledge, examples and bias."""
    return os.path.join(kbpath, "bk.pl"), os.path.join(kbpath, "exs.pl"), os.path.join(kbpath, "bias.pl")


def print_prog_score(prog: Iterable[Rule], score: Score, noisy: bool = False,
                     directions: Directions | None = None) -> None:
    """Prints the SOLUTION block."""
    tp, fn, tn, fp, size = score
    counts = musper.Score(size, tp, fn, tn, fp)
    print("*" * 10 + " SOLUTION " + "*" * 10, counts.summary() + (f" MDL:{counts.mdl}" if noisy else ""),
          format_prog(prog, directions), "*" * 30, sep="\n")


class DurationSummary(NamedTuple):
    """The seconds of one step of the loop. musper keeps only the total, so it counts as one call."""
    operation: str
    called: int
    total: float
    mean: float
    maximum: float


class Stats:
    """How a search went. `result` is musper's whole result, with its `status`."""

    def __init__(self, result: musper.Result) -> None:
        self.result = result
        self.total_programs = result.programs_tested

    def total_exec_time(self) -> float:
        return self.result.seconds.total

    def duration_summary(self) -> list[DurationSummary]:
        """The longest first."""
        steps = [DurationSummary(name.title(), 1, spent, spent, spent)
                 for name, spent in vars(self.result.seconds).items() if name != "total"]
        return sorted(steps, key=lambda step: -step.total)

    def show(self) -> None:
        seconds = self.result.seconds
        print(f"Status: {self.result.status}", f"Num. programs: {self.total_programs}",
              f"Load: {seconds.load:.3f}s", f"Generate: {seconds.generate:.3f}s", f"Test: {seconds.test:.3f}s",
              f"MUSP search: {seconds.musp:.3f}s", f"Constrain: {seconds.constrain:.3f}s",
              f"Combine: {seconds.combine:.3f}s", f"Total execution time: {seconds.total:.3f}s", sep="\n")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description="Not Popper: Popper's command line, answered by musper.",
                                     argument_default=argparse.SUPPRESS)
    add = parser.add_argument
    add("kbpath", nargs="?", help="a folder with bk.pl, exs.pl and bias.pl")
    for name in ("ex", "bk", "bias"):
        add(f"--{name}-file", metavar="FILE", help="in place of the folder's")
    add("--timeout", type=float, metavar="S", help="stop with the best so far (default 3600)")
    add("--eval-timeout", type=float, metavar="S", help="scales the steps that one evaluation may take")
    for name in ("rules", "literals", "body", "vars"):
        add(f"--max-{name}", type=int, metavar="N", help="overrides the bias")
    add("--noisy", "-n", action="store_true", help="minimise size + FN + FP")
    add("--functional-test", action="store_true", help="reject programs with two outputs for one input")
    add("--all-opt", action="store_true", help="find every optimal program")
    add("--joiner", "-j", action="store_true", help="join parts into long rules")
    add("--stats", dest="show_stats", action="store_true", help="print counts and times")
    add("--quiet", "-q", action="store_true", help="log nothing")
    idle = parser.add_argument_group("accepted, with no effect").add_argument
    for name in ("solver", "anytime-solver", "anytime-timeout", "batch-size", "max-examples"):
        idle(f"--{name}", metavar="X")
    for name in ("info", "debug", "explain", "showcons", "bkcons", "datalog", "nuwls", "no-bias", "order-space"):
        idle(f"--{name}", action="store_true")
    idle("--verbose", "-v", action="count")
    return parser


@dataclass(eq=False, kw_only=True)
class Settings:
    """What to learn, and how. Each keyword is an attribute too, which is read when the search starts.

    The first argument says whether to read the command line. As in Popper 2, it may be the task's folder instead.
    """

    cmd_line: InitVar[bool | AnyPath] = field(default=False, kw_only=False)
    kbpath: AnyPath | None = None
    ex_file: AnyPath | None = None
    bk_file: AnyPath | None = None
    bias_file: AnyPath | None = None
    timeout: float = 3600
    eval_timeout: float = 0.001
    noisy: bool = False
    functional_test: bool = False
    all_opt: bool = False
    joiner: bool = False
    max_rules: int | None = None
    max_literals: int | None = None
    max_body: int | None = None
    max_vars: int | None = None
    quiet: bool = False
    info: bool = True
    debug: bool = False
    show_stats: bool = False
    # These have no effect.
    solver: object = None
    anytime_solver: object = None
    anytime_timeout: object = None
    batch_size: object = None
    explain: object = None
    showcons: object = None
    bkcons: object = None
    datalog: object = None
    nuwls: object = None
    verbose: object = None
    verbosity: object = None
    max_examples: object = None
    no_bias: object = None
    order_space: object = None
    # A search leaves its answer here.
    solution: Ordered[Rule] | None = field(default=None, init=False)
    best_prog_score: Score | None = field(default=None, init=False)

    def __post_init__(self, cmd_line: bool | AnyPath) -> None:
        if isinstance(cmd_line, (str, os.PathLike)):
            self.kbpath = cmd_line
        elif cmd_line:
            vars(self).update(vars(_parser().parse_args()))
        files = zip(("bk_file", "ex_file", "bias_file"), load_kbpath(self.kbpath)) if self.kbpath else ()
        self._implied = {name: path for name, path in files if not getattr(self, name)}
        vars(self).update(self._implied)

    @classmethod
    def from_args(cls: type[AnySettings], arguments: Sequence[str] | None = None) -> AnySettings:
        """From the command line."""
        return cls(**vars(_parser().parse_args(arguments)))

    def _chosen(self, name: str) -> AnyPath | None:
        """None for a file that only follows from kbpath, which may have changed since."""
        path: AnyPath | None = getattr(self, name)
        return None if not path or (self.kbpath and path == self._implied.get(name)) else path

    def task(self) -> musper.Task:
        return musper.Task(self.kbpath or None, bk_file=self._chosen("bk_file"), ex_file=self._chosen("ex_file"),
                           bias_file=self._chosen("bias_file"), max_vars=self.max_vars, max_body=self.max_body,
                           max_rules=self.max_rules, max_literals=self.max_literals, eval_timeout=self.eval_timeout,
                           quiet=self.quiet)

    def _directions(self) -> Directions:
        """Those that the bias states as facts. Only bodies that a caller has put in a plain set need them."""
        path = Path(self._chosen("bias_file") or Path(self.kbpath or "", "bias.pl"))
        text = re.sub(r"%.*|\s", "", path.read_text(errors="replace")) if path.is_file() else ""
        stated = [(name, re.findall("in|out", ways)) for name, ways in
                  re.findall(r"direction\((\w+),\(?((?:in|out|,)+)\)?\)\.", text)]
        return {(name, len(ways)): [at for at, way in enumerate(ways) if way == "in"] for name, ways in stated}

    def order_rule(self, rule: Rule) -> Rule:
        return order_rule(rule, self._directions())

    def order_prog(self, prog: Iterable[Rule]) -> list[Rule]:
        return order_prog(prog)

    def format_rule(self, rule: Rule) -> str:
        return format_rule(rule, self._directions())

    def format_prog(self, prog: Iterable[Rule]) -> str:
        return format_prog(prog, self._directions())

    def print_prog_score(self, prog: Iterable[Rule], score: Score) -> None:
        print_prog_score(prog, score, self.noisy, self._directions())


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
                          functional_test=settings.functional_test, all_opt=settings.all_opt, join=settings.joiner,
                          on_progress=log)
    log(result)
    if result.status == "timeout" and not settings.quiet:
        print(f"TIMEOUT OF {settings.timeout:g} SECONDS EXCEEDED", file=sys.stderr)
    tabling = [f"to terminate in Prolog this program needs `:- table {name}.`" for name in result.tabled]
    for note in result.notes + tabling if logs else []:
        print(f"note: {note}", file=sys.stderr)
    solution = solution_of(result)
    settings.solution, settings.best_prog_score, _ = solution
    return solution


def main() -> int:
    """The command popper-ilp. Exits as musper does: 0 after a search, 2 for bad input and 130 after Ctrl-C."""
    settings = Settings.from_args()
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
    try:
        prog, score, stats = learn_solution(settings)
    except musper.InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except musper.Interrupted as stopped:
        prog, score, stats = solution_of(stopped.result)
    except KeyboardInterrupt:
        return 130
    if prog is None or score is None:
        print("NO SOLUTION")
    else:
        for each in (prog, *map(read_program, stats.result.alternatives)):
            settings.print_prog_score(each, score)
    if settings.show_stats:
        stats.show()
    return 130 if stats.result.status == "interrupted" else 0
