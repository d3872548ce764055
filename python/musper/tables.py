"""Rules from CSV, TSV and SQLite files. docs/tables.md is the manual."""
import threading
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _core, options
from .errors import Cancelled, InputError, TaskWarning
from .learning import native_options
from .running import Job
from .task import AnyPath, native_text

TABLE_TIMEOUT = 10


@dataclass(frozen=True)
class Rule:
    """`support` is the training rows for which it is the first rule that fires, and `counts` has them by class."""

    conditions: str
    label: str
    support: int
    precision: float | None
    counts: dict[str, int]

    def __str__(self) -> str:
        return f"if {self.conditions} then {self.label}" if self.conditions else f"else {self.label}"


class RuleList(list[Rule]):
    """The last rule has no conditions, and gives the default class. It prints one rule on each line."""

    def __str__(self) -> str:
        return "\n".join(map(str, self))


@dataclass(frozen=True)
class Confusion:
    """`counts[actual][predicted]`, with the classes in the order of `classes`. F1 is the mean of the classes'."""

    classes: list[str]
    counts: list[list[int]]
    accuracy: float | None
    balanced_accuracy: float | None
    f1: float | None
    precision: dict[str, float | None]
    recall: dict[str, float | None]


def confusion_of(native: _core.Confusion) -> Confusion:
    classes = native.classes
    return Confusion(classes, native.counts, native.accuracy(), native.balanced_accuracy(), native.f1(),
                     {label: native.precision(at) for at, label in enumerate(classes)},
                     {label: native.recall(at) for at, label in enumerate(classes)})


def warn_of(remarks: Iterable[str]) -> None:
    for remark in remarks:
        warnings.warn(remark, TaskWarning, stacklevel=3)


def read_tables(data: AnyPath | _core.Tables) -> _core.Tables:
    if isinstance(data, _core.Tables):
        return data
    path = Path(data)
    tables = Job[_core.Tables]().run(lambda stop: _core.Tables.read(path, stop))
    warn_of(tables.warnings())
    return tables


class Classifier:
    """An ordered list of rules and a default class. `model` is the text of a file that --model wrote.

    `status` and `notes` are those of the search, and empty for one that was loaded.
    """

    def __init__(self, model: str, status: str = "", notes: Iterable[str] = ()) -> None:
        self._native = _core.Classifier.from_json(native_text(model, "the model"))
        self.status, self.notes = status, list(notes)

    def __reduce__(self) -> tuple[type["Classifier"], tuple[str, str, list[str]]]:
        return Classifier, (self.to_json(), self.status, self.notes)

    def __str__(self) -> str:
        return str(self.rules)

    @property
    def rules(self) -> RuleList:
        classes = self._native.classes()
        return RuleList(Rule(rule.conditions, rule.label, rule.support,
                             rule.correct / rule.support if rule.support else None,
                             {classes[at]: count for at, count in rule.counts.items()})
                        for rule in self._native.rules())

    @property
    def conditions(self) -> int:
        return self._native.conditions()

    @property
    def columns(self) -> dict[str, str]:
        """How each TABLE.COLUMN was read."""
        return self._native.columns()

    @property
    def links(self) -> list[str]:
        return self._native.links()

    def apply(self, data: AnyPath | _core.Tables) -> list[int]:
        """For each row of the target table, the position in `rules` of the rule that fires."""
        tables = read_tables(data)
        fired, remarks = Job[tuple[list[int], list[str]]]().run(lambda stop: self._native.apply(tables, stop))
        warn_of(remarks)
        return fired

    def predict(self, data: AnyPath) -> list[str]:
        labels = [rule.label for rule in self.rules]
        return [labels[rule] for rule in self.apply(data)]

    def test(self, data: AnyPath) -> Confusion:
        tables = read_tables(data)
        found, remarks = Job[tuple[_core.Confusion, list[str]]]().run(lambda stop: self._native.test(tables, stop))
        warn_of(remarks)
        return confusion_of(found)

    def to_json(self) -> str:
        return self._native.to_json()

    def to_sql(self, table: str | None = None) -> str:
        """One SELECT. `table` takes the place of the target table's name."""
        return self._native.to_sql(table)

    def to_prolog(self) -> list[str]:
        return self._native.to_prolog()


def classifier_of(learned: _core.LearnedClassifier) -> Classifier:
    return Classifier(learned.classifier.to_json(), learned.status, learned.notes)


def table_options(target: str, keywords: dict[str, Any]) -> tuple[_core.TableOptions, _core.LearnOptions]:
    """From the keywords of `learn_classifier`."""
    ignore, read_as = keywords.pop("ignore", ()), keywords.pop("read_as", None)
    max_body = options.whole_number("max_body", keywords.pop("max_body", 10), 1)
    keywords.setdefault("timeout", TABLE_TIMEOUT)
    native = native_options(**keywords)
    ignored = [ignore] if isinstance(ignore, str) else list(ignore)
    return _core.TableOptions(target, ignored, dict(read_as or {}), max_body), native


def learn_classifier(data: AnyPath | _core.Tables, target: str, *, ignore: Iterable[str] = (),
                     read_as: Mapping[str, str] | None = None, max_body: int = 10,
                     stop: threading.Event | None = None, **search_keywords: Any) -> Classifier:
    """Learns rules that predict the column `target`, from a file or a folder of tables. Raises InputError.

    It also takes `timeout` (10 by default), `balanced`, `rule_limit`, `threads`, `seed` and `memory_limit`.
    """
    chosen, native = table_options(target, dict(search_keywords, ignore=ignore, read_as=read_as, max_body=max_body))
    tables = read_tables(data)

    def search(token: _core.StopToken) -> _core.LearnedClassifier:
        native.stop = token
        return _core.learn_classifier(tables, chosen, native)

    try:
        learned = Job[_core.LearnedClassifier]().run(search, (stop or threading.Event()).is_set)
    except Cancelled:
        raise InputError("the run stopped while the tables were still being read") from None
    warn_of(learned.warnings)
    return classifier_of(learned)
