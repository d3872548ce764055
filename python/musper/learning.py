"""The search."""
import threading
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from . import _core, forking, options
from .errors import Cancelled, InputError, Interrupted
from .observing import Observer, native_exclusions, step_of
from .results import Progress, Result, Seconds
from .running import Job
from .task import AnyPath, Program, Task, native_program


def counts(score: _core.Score) -> tuple[int, int, int, int, int]:
    return score.size, score.tp, score.fn, score.tn, score.fp


def _result_of(found: _core.Result) -> Result:
    statistics, spent = found.statistics, found.statistics.seconds
    return Result(*counts(found.score), found.status, found.program, found.tabled, found.alternatives, found.notes,
                  found.max_vars, found.max_body, statistics.programs_tested, statistics.musps, statistics.sat_calls,
                  statistics.cut_off,
                  Seconds(spent.total, spent.load, spent.generate, spent.test, spent.musp, spent.constrain,
                          spent.combine),
                  found.cost, found.lower_bound, found.proof or None)


def _nothing_learned(status: str, seconds: float) -> Result:
    cause = "ran out of memory" if status == "memory" else "stopped"
    return Result(0, 0, 0, 0, 0, status, notes=[f"the run {cause} while the task was still being read"],
                  seconds=Seconds(total=seconds, load=seconds))


def native_options(*, timeout: float = 3600, noisy: bool = False, balanced: bool = False,
                   rule_limit: int | None = None, join: bool = False, grow: bool = False, no_anytime: bool = False,
                   all_opt: bool = False, functional_test: bool = False, pruning: str = "all",
                   threads: int | None = None, seed: int = 0, memory_limit: float | str | None = None,
                   ipasir: AnyPath | None = None, sat_option: Mapping[str, int] | None = None,
                   literal_cost: float | None = None, fn_cost: float | None = None, fp_cost: float | None = None,
                   start: Program | None = None) -> _core.LearnOptions:
    """From the keywords that shape a search."""
    native = _core.LearnOptions()
    native.timeout_seconds = options.number("timeout", timeout, 0)
    native.noisy, native.balanced, native.join, native.grow = map(bool, (noisy, balanced, join, grow))
    native.anytime, native.all_optimal, native.functional_test = not no_anytime, bool(all_opt), bool(functional_test)
    native.rule_limit = options.bound("rule_limit", rule_limit)
    native.threads = forking.usable_threads(options.bound("threads", threads) or 0)
    native.seed = options.whole_number("seed", seed, 0)
    native.memory_limit_bytes = options.memory_bytes(memory_limit)
    native.set_pruning(pruning)
    costs = {"literal_cost": literal_cost, "fn_cost": fn_cost, "fp_cost": fp_cost}
    native.set_weights(*(1 if cost is None else options.number(name, cost, 0.001) for name, cost in costs.items()))
    native.noisy = native.noisy or any(cost is not None for cost in costs.values())
    native.start = None if start is None else native_program(start, "start")
    if ipasir is not None and sat_option:
        raise InputError("sat_option is for the built-in CaDiCaL, and IPASIR has no options")
    if ipasir is not None:
        native.use_ipasir(Path(ipasir))
    elif sat_option:
        native.use_cadical({"seed": native.seed, **sat_option})
    return native


def learn(task: Task | AnyPath | None = None, *, timeout: float = 3600, noisy: bool = False, balanced: bool = False,
          rule_limit: int | None = None, join: bool = False, grow: bool = False, no_anytime: bool = False,
          all_opt: bool = False, functional_test: bool = False, pruning: str = "all", threads: int | None = None,
          seed: int = 0, memory_limit: float | str | None = None, ipasir: AnyPath | None = None,
          sat_option: Mapping[str, int] | None = None, on_progress: Callable[[Progress], object] | None = None,
          stop: threading.Event | None = None,
          literal_cost: float | None = None, fn_cost: float | None = None, fp_cost: float | None = None,
          start: Program | None = None, proof: AnyPath | None = None, observer: Observer | None = None,
          **task_keywords: Any) -> Result:
    """Finds the smallest program that explains the examples. Raises InputError.

    `task` is a Task or a path. Without a Task, Task's keywords are taken too, such as `bk`, `pos` or `max_vars`.
    The other keywords are the command line's flags. `on_progress` gets each better program, on the calling thread;
    what it raises ends the search and is passed on. Setting `stop` ends the search with the best so far, and so
    does Ctrl-C, which raises Interrupted. `observer` gets each Step in the same way, and may return Exclusions.
    """
    started = time.monotonic()
    deadline = started + options.number("timeout", timeout, 0)
    native = native_options(
        noisy=noisy, balanced=balanced, rule_limit=rule_limit, join=join, grow=grow, no_anytime=no_anytime,
        all_opt=all_opt, functional_test=functional_test, pruning=pruning, threads=threads, seed=seed,
        memory_limit=memory_limit, ipasir=ipasir, sat_option=sat_option,
        literal_cost=literal_cost, fn_cost=fn_cost, fp_cost=fp_cost, start=start)
    native.proof = None if proof is None else Path(proof)
    if not isinstance(task, Task):
        task = Task(task, memory_limit=memory_limit, **task_keywords)
    elif task_keywords:
        raise TypeError(f"with a Task, learn() takes no {', '.join(task_keywords)}")

    is_stopped = (stop or threading.Event()).is_set
    try:
        loaded = task._native(lambda: is_stopped() or time.monotonic() > deadline)
    except Cancelled:
        return _nothing_learned("interrupted" if is_stopped() else "timeout", time.monotonic() - started)
    except MemoryError:
        return _nothing_learned("memory", time.monotonic() - started)

    job: Job[Result] = Job()

    def report(program: list[str], score: _core.Score, lower_bound: float) -> None:
        progress = Progress(*counts(score), program, time.monotonic() - started, lower_bound)
        job.post(lambda: on_progress and on_progress(progress))

    def observe(seen: _core.LoopStep) -> list[_core.Exclusion]:
        step = step_of(seen)
        try:
            return job.ask(lambda: native_exclusions(observer(step) if observer else None))
        except Cancelled:
            return []

    def search(token: _core.StopToken) -> Result:
        native.stop, native.timeout_seconds = token, deadline - time.monotonic()
        return _result_of(_core.learn(loaded, native, report, observe if observer else None))

    try:
        return job.run(search, is_stopped)
    except KeyboardInterrupt:
        if not job.outcome.done() or job.outcome.exception():
            raise
        raise Interrupted(job.outcome.result()) from None
