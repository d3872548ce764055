"""Settings, statistics and printing."""
import argparse
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import InitVar, dataclass, field
from pathlib import Path

import musper

from .rules import Directions, Literal, Rule, format_literal, format_prog, format_rule, order_prog, order_rule

__all__ = ["Literal", "Score", "Settings", "Stats", "format_literal", "format_prog", "format_rule", "order_prog",
           "order_rule", "print_prog_score"]

# tp, fn, tn, fp and size
Score = tuple[int, int, int, int, int]
AnyPath = str | os.PathLike[str]


def print_prog_score(prog: Iterable[Rule], score: Score, noisy: bool = False,
                     directions: Directions | None = None) -> None:
    """Prints the SOLUTION block."""
    tp, fn, tn, fp, size = score
    counts = musper.Score(size, tp, fn, tn, fp)
    print("*" * 10 + " SOLUTION " + "*" * 10, counts.summary() + (f" MDL:{counts.mdl}" if noisy else ""),
          format_prog(prog, directions), "*" * 30, sep="\n")


class Stats:
    """How a search went. `result` is musper's whole result, with its `status`."""

    def __init__(self, result: musper.Result) -> None:
        self.result = result
        self.total_programs = result.programs_tested

    def total_exec_time(self) -> float:
        return self.result.seconds.total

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
    add("--stats", dest="show_stats", action="store_true", help="print counts and times")
    add("--quiet", "-q", action="store_true", help="log nothing")
    idle = parser.add_argument_group("accepted, with no effect").add_argument
    for name in ("solver", "anytime-solver", "anytime-timeout", "batch-size"):
        idle(f"--{name}", metavar="X")
    for name in ("info", "debug", "explain", "showcons", "bkcons", "datalog", "nuwls"):
        idle(f"--{name}", action="store_true")
    idle("--verbose", "-v", action="count")
    return parser


@dataclass(eq=False, kw_only=True)
class Settings:
    """What to learn, and how. Each keyword is an attribute too, which is read when the search starts."""

    cmd_line: InitVar[bool] = field(default=False, kw_only=False)
    kbpath: AnyPath | None = None
    ex_file: AnyPath | None = None
    bk_file: AnyPath | None = None
    bias_file: AnyPath | None = None
    timeout: float = 3600
    eval_timeout: float = 0.001
    noisy: bool = False
    functional_test: bool = False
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

    def __post_init__(self, cmd_line: bool) -> None:
        if cmd_line:
            vars(self).update(vars(_parser().parse_args()))

    @classmethod
    def from_args(cls, arguments: Sequence[str] | None = None) -> "Settings":
        """From the command line."""
        return cls(**vars(_parser().parse_args(arguments)))

    def task(self) -> musper.Task:
        return musper.Task(self.kbpath or None, bk_file=self.bk_file or None, ex_file=self.ex_file or None,
                           bias_file=self.bias_file or None, max_vars=self.max_vars, max_body=self.max_body,
                           max_rules=self.max_rules, max_literals=self.max_literals, eval_timeout=self.eval_timeout,
                           quiet=self.quiet)

    def _directions(self) -> Directions:
        """Those that the bias states as facts. Only bodies that a caller has put in a plain set need them."""
        path = Path(self.bias_file or Path(self.kbpath or "", "bias.pl"))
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
