"""A task from files, Prolog text or Python values."""
import copy
import os
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

from . import _core, options
from .errors import InputError, TaskWarning
from .results import Progress, Result
from .running import Job
from .terms import Facts, write_facts

AnyPath = str | os.PathLike[str]
# A path object names a file, a str is Prolog text, and anything else is facts.
Input = AnyPath | Facts
# What learn() gave, Prolog text, a path object, or one rule in each string.
Program = Result | Progress | AnyPath | Iterable[str]


def native_text(text: str, name: str) -> _core.Text:
    try:
        return _core.Text(text.encode(), name)
    except UnicodeEncodeError as error:
        line = text.count("\n", 0, error.start) + 1
        raise InputError(f"{name}:{line}: {text[error.start]!r} is not a character", name, line) from None


def settle_program(program: Program) -> Path | str:
    if isinstance(program, os.PathLike):
        return Path(program)
    rules = program.program if isinstance(program, (Result, Progress)) else program
    return rules if isinstance(rules, str) else "\n".join(rules)


def native_program(program: Program, name: str = "program") -> _core.Text:
    settled = settle_program(program)
    return _core.read_text(settled) if isinstance(settled, Path) else native_text(settled, name)


def _settle(given: Input | None, name: str) -> Path | str | None:
    if isinstance(given, os.PathLike):
        return Path(given)
    if isinstance(given, str) and given.endswith(".pl") and not any(map(str.isspace, given)):
        raise InputError(f"{name}: a str is Prolog text; for a file, pass pathlib.Path({given!r})", name)
    return given if given is None or isinstance(given, str) else "\n".join(write_facts(given, name))


def _settle_examples(examples: Input | None, pos: Facts | None, neg: Facts | None) -> Path | str | None:
    if pos is None and neg is None:
        return _settle(examples, "examples")
    if examples is not None:
        raise InputError("give either examples, or pos and neg")
    lines = write_facts([] if pos is None else pos, "examples", "pos")
    return "\n".join(lines + write_facts([] if neg is None else neg, "examples", "neg", len(lines) + 1))


class Task:
    """Background knowledge, examples and a bias. It is read once, at its first use, and threads may share it.

    `path` is a folder with bk.pl, exs.pl and bias.pl, Aleph's STEM.b or Metagol's FILE.pl. `bk`, `examples` and
    `bias` take the place of a folder's files: each is a path object, Prolog text, or facts as tuples. `pos` and
    `neg` are the examples as tuples. The other keywords are the command line's flags.
    """

    # For a Task that an earlier release has pickled.
    _goal = ""
    _given: Path | str | None = None

    def __init__(self, path: AnyPath | None = None, *, bk: Input | None = None, examples: Input | None = None,
                 bias: Input | None = None, pos: Facts | None = None, neg: Facts | None = None,
                 bk_file: AnyPath | None = None, ex_file: AnyPath | None = None, bias_file: AnyPath | None = None,
                 held_out: bool = False, max_vars: int | None = None, max_body: int | None = None,
                 max_rules: int | None = None, max_literals: int | None = None, no_singletons: bool = False,
                 eval_timeout: float = 0.001, swipl: bool = False, memory_limit: float | str | None = None,
                 quiet: bool = False,
                 goal: str = "", given: Program | None = None) -> None:
        self._goal = goal
        self._given = None if given is None else _settle(settle_program(given), "given")
        self._path = None if path is None else Path(path)
        self._held_out = held_out
        self._inputs = {"bk": _settle(bk, "bk"), "examples": _settle_examples(examples, pos, neg),
                        "bias": _settle(bias, "bias")}
        for name, file in zip(list(self._inputs), (bk_file, ex_file, bias_file)):
            if file is not None and self._inputs[name] is not None:
                raise InputError(f"{name} is given twice, once as a file")
            if file is not None:
                beside = self._path is not None and not os.path.exists(file) and (self._path / file).exists()
                self._inputs[name] = Path(self._path or "", file) if beside else Path(file)
        self._bounds = [options.bound(name, value) for name, value in dict(
            max_vars=max_vars, max_body=max_body, max_rules=max_rules, max_literals=max_literals).items()]
        self._evaluation_scale = options.number("eval_timeout", eval_timeout, 1e-9) / 0.001
        self._memory_limit = options.memory_bytes(memory_limit)
        self._no_singletons, self._swipl, self._quiet = bool(no_singletons), bool(swipl), quiet
        self._loaded: _core.Task | None = None

    def replace(self, *, bk: Input | None = None, examples: Input | None = None, bias: Input | None = None,
                pos: Facts | None = None, neg: Facts | None = None) -> "Task":
        """The same task with other background knowledge, examples or bias, as for scoring on new data."""
        changes = Task(bk=bk, examples=examples, bias=bias, pos=pos, neg=neg)._inputs
        other = copy.copy(self)
        other._inputs = self._inputs | {name: given for name, given in changes.items() if given is not None}
        return other

    def load(self) -> "Task":
        """Reads the task now, so that bad input shows here and later changes to its files do not matter."""
        self._native()
        return self

    @property
    def warnings(self) -> list[str]:
        """Things that are likely mistakes, each as "file:line: cause"."""
        return self._native().warnings()

    @property
    def noisy(self) -> bool:
        """Whether its files allow wrong labels, as Aleph's `noise` does."""
        return self._native().noisy()

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_loaded": None}

    def _native(self, should_stop: Callable[[], bool] = lambda: False) -> _core.Task:
        if self._loaded is None:
            self._loaded = Job[_core.Task]().run(self._read, should_stop)
            for warning in [] if self._quiet else self._loaded.warnings():
                warnings.warn(warning, TaskWarning, stacklevel=3)
        return self._loaded

    def _own_paths(self) -> _core.TaskPaths:
        if self._path is None:
            missing = next(name for name, given in self._inputs.items() if given is None)
            raise InputError(f"{missing} is missing: give a task's path, or bk, examples and bias")
        paths = _core.TaskPaths.of(self._path)
        if not self._path.is_dir() and not paths.is_aleph() and not paths.is_metagol():
            raise InputError(f"{self._path}: no such folder; a task is a folder with bk.pl, exs.pl and bias.pl, "
                             "Aleph's STEM.b or Metagol's FILE.pl", str(self._path))
        bk, examples, bias = self._inputs.values()
        if paths.is_metagol() and (self._held_out or (bk, examples, bias) != (None, None, None)):
            raise InputError("a Metagol task is one file, so nothing can take the place of a part of it")
        if paths.is_aleph() and ((bk, bias) != (None, None) or isinstance(examples, str)):
            raise InputError("of an Aleph task only the examples can be replaced, and only by a .f file")
        return _core.TaskPaths.held_out(self._path) if self._held_out else paths

    def _native_options(self) -> _core.TaskOptions:
        native = _core.TaskOptions()
        native.max_vars, native.max_body, native.max_rules, native.max_literals = self._bounds
        native.no_singletons, native.swipl = self._no_singletons, self._swipl
        native.evaluation_scale, native.memory_limit_bytes = self._evaluation_scale, self._memory_limit
        native.goal = self._goal
        native.given = None if self._given is None else native_program(self._given, "given")
        return native

    def _native_inputs(self) -> tuple[Path | _core.Text, Path | _core.Text, Path | _core.Text]:
        parts: dict[str, Path | _core.Text] = {}
        if None in self._inputs.values():
            paths = self._own_paths()
            parts = {"bk": paths.background, "examples": paths.examples, "bias": paths.bias}
        for name, given in self._inputs.items():
            if given is not None:
                parts[name] = native_text(given, name) if isinstance(given, str) else given
        return parts["bk"], parts["examples"], parts["bias"]

    def _read(self, stop: _core.StopToken) -> _core.Task:
        native = self._native_options()
        bk, examples, bias = self._native_inputs()
        if isinstance(bk, Path) and isinstance(examples, Path) and isinstance(bias, Path):
            return _core.Task.load(_core.TaskPaths(bk, examples, bias), native, stop)
        return _core.Task.from_inputs(bk, examples, bias, native, stop)
