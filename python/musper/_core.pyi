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
    goal: str
    given: Text | None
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
    start: Text | None
    proof: Path | None
    def set_weights(self, literal: float, fn: float, fp: float, /) -> None: ...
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
    cost: float
    lower_bound: float | None
    proof: str
    max_vars: int
    max_body: int

class TestReport:
    score: Score
    missed: list[str]
    wrongly_covered: list[str]
    undecided: list[str]
    warnings: list[str]
    tabled: list[str]

class LearnedConstraint:
    kind: str
    pattern: list[str]
    musp: bool

class LoopStep:
    size: int
    role: str
    hypothesis: list[str]
    outcome: str
    score: Score | None
    constraints: list[LearnedConstraint]

class Exclusion:
    def __init__(self, program: Text, with_extensions: bool, /) -> None: ...

class Musp:
    rules: list[str]
    size: int
    refuted_by_background: bool

class RuleCounts:
    rule: str
    is_for_target: bool
    tp: int
    fp: int


class Outside:
    rule: str
    line: int
    cause: str


class Explanation:
    report: TestReport
    rules: list[RuleCounts]
    outside: Outside | None
    musps: list[Musp] | None


class Reason:
    holds: bool | None
    lines: list[str]


class Estimate:
    mean: float | None
    standard_error: float | None

class Fold:
    name: str
    learned: Result
    held_out: Score

class CrossValidation:
    folds: list[Fold]
    interrupted: bool
    estimates: list[Estimate]

class TableColumn:
    @staticmethod
    def of_numbers(name: str, numbers: memoryview, /) -> TableColumn: ...
    @staticmethod
    def of_texts(name: str, cells: list[str], verbatim: bool, /) -> TableColumn: ...

class Tables:
    @staticmethod
    def read(path: Path, stop: StopToken, /) -> Tables: ...
    @staticmethod
    def from_columns(name: str, columns: list[TableColumn], /) -> Tables: ...
    def warnings(self) -> list[str]: ...

class TableOptions:
    def __init__(self, target: str, ignore: list[str], read_as: dict[str, str], max_body: int, /) -> None: ...

class ClassRule:
    conditions: str
    label: str
    support: int
    correct: int
    counts: dict[int, int]

class Confusion:
    classes: list[str]
    counts: list[list[int]]
    def accuracy(self) -> float | None: ...
    def balanced_accuracy(self) -> float | None: ...
    def f1(self) -> float | None: ...
    def precision(self, label: int, /) -> float | None: ...
    def recall(self, label: int, /) -> float | None: ...

class Classifier:
    @staticmethod
    def from_json(model: Text, /) -> Classifier: ...
    def to_json(self) -> str: ...
    def to_sql(self, table: str | None, /) -> str: ...
    def to_prolog(self) -> list[str]: ...
    def classes(self) -> list[str]: ...
    def links(self) -> list[str]: ...
    def columns(self) -> dict[str, str]: ...
    def rules(self) -> list[ClassRule]: ...
    def conditions(self) -> int: ...
    def apply(self, tables: Tables, stop: StopToken, /) -> tuple[list[int], list[str]]: ...
    def test(self, tables: Tables, stop: StopToken, /) -> tuple[Confusion, list[str]]: ...

class LearnedClassifier:
    classifier: Classifier
    status: str
    warnings: list[str]
    notes: list[str]
    statistics: Statistics

class TableFold:
    learned: LearnedClassifier
    held_out: Confusion

class TableCrossValidation:
    folds: list[TableFold]
    interrupted: bool
    held_out: Confusion
    estimates: list[Estimate]

def cross_validate(background: Path | Text, examples: Path | Text, bias: Path | Text, task_options: TaskOptions,
                   options: LearnOptions, folds: int | None, /) -> tuple[CrossValidation, list[str]]: ...
def learn_classifier(tables: Tables, table_options: TableOptions, options: LearnOptions, /) -> LearnedClassifier: ...
def cross_validate_classifier(tables: Tables, table_options: TableOptions, options: LearnOptions, folds: int,
                              /) -> TableCrossValidation: ...
def version() -> str: ...
def read_text(path: Path, /) -> Text: ...
def learn(task: Task, options: LearnOptions, on_best: Callable[[list[str], Score, float], None],
          observer: Callable[[LoopStep], list[Exclusion]] | None, /) -> Result: ...
def test(task: Task, program: Text, stop: StopToken, /) -> TestReport: ...
def predict(task: Task, program: Text, atoms: Text, stop: StopToken, /) -> list[bool | None]: ...
def find_musps(task: Task, program: Text, stop: StopToken, /) -> list[Musp]: ...
def explain(task: Task, program: Text, join: bool, stop: StopToken, /) -> Explanation: ...
def why(task: Task, program: Text, atom: str, stop: StopToken, /) -> Reason: ...
def list_hypotheses(task: Task, size: int, most: int, stop: StopToken, /) -> list[list[str]]: ...
class Scheduler: ...
def end_idle_workers(scheduler: Scheduler, /) -> bool: ...
def call_on_own_thread(call: Callable[[], None], /) -> None: ...
