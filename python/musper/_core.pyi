"""The types of python/binding.cpp. The headers in include/musper say what each name means."""
from collections.abc import Callable
from pathlib import Path

class StopToken:
    def stop_requested(self) -> bool: ...

class StopSource:
    def get_token(self) -> StopToken: ...
    def request_stop(self) -> bool: ...

class Text:
    def __init__(self, content: bytes, name: str, /) -> None: ...

class TaskPaths:
    background: Path
    examples: Path
    bias: Path
    def __init__(self, background: Path, examples: Path, bias: Path, /) -> None: ...
    @staticmethod
    def of(task: Path, /) -> TaskPaths: ...
    @staticmethod
    def held_out(task: Path, /) -> TaskPaths: ...
    def is_aleph(self) -> bool: ...
    def is_metagol(self) -> bool: ...

class TaskOptions:
    max_vars: int | None
    max_body: int | None
    max_rules: int | None
    max_literals: int | None
    no_singletons: bool
    evaluation_scale: float
    swipl: bool
    memory_limit_bytes: int

class Task:
    @staticmethod
    def load(paths: TaskPaths, options: TaskOptions, stop: StopToken, /) -> Task: ...
    @staticmethod
    def from_inputs(background: Path | Text, examples: Path | Text, bias: Path | Text, options: TaskOptions,
                    stop: StopToken, /) -> Task: ...
    def noisy(self) -> bool: ...
    def warnings(self) -> list[str]: ...

class LearnOptions:
    timeout_seconds: float
    noisy: bool
    balanced: bool
    rule_limit: int | None
    join: bool
    grow: bool
    anytime: bool
    all_optimal: bool
    functional_test: bool
    threads: int
    seed: int
    memory_limit_bytes: int
    stop: StopToken
    def set_pruning(self, kinds: str, /) -> None: ...
    def use_cadical(self, options: dict[str, int], /) -> None: ...
    def use_ipasir(self, library: Path, /) -> None: ...

class Score:
    size: int
    tp: int
    fn: int
    tn: int
    fp: int

class Seconds:
    total: float
    load: float
    generate: float
    test: float
    musp: float
    constrain: float
    combine: float

class Statistics:
    programs_tested: int
    musps: int
    sat_calls: int
    cut_off: int
    seconds: Seconds

class Result:
    status: str
    notes: list[str]
    program: list[str]
    score: Score
    tabled: list[str]
    alternatives: list[list[str]]
    statistics: Statistics
    max_vars: int
    max_body: int

class TestReport:
    score: Score
    missed: list[str]
    wrongly_covered: list[str]
    undecided: list[str]
    tabled: list[str]

class Musp:
    rules: list[str]
    size: int
    refuted_by_background: bool

def version() -> str: ...
def read_text(path: Path, /) -> Text: ...
def learn(task: Task, options: LearnOptions, on_best: Callable[[list[str], Score], None], /) -> Result: ...
def test(task: Task, program: Text, stop: StopToken, /) -> TestReport: ...
def predict(task: Task, program: Text, atoms: Text, stop: StopToken, /) -> list[bool | None]: ...
def find_musps(task: Task, program: Text, stop: StopToken, /) -> list[Musp]: ...
def end_idle_workers() -> bool: ...
