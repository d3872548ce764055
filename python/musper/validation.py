"""Cross-validation, of a task or of tables."""
import inspect
import threading
import warnings
from dataclasses import dataclass
from typing import Any, ClassVar

from . import _core, options
from .errors import TaskWarning
from .learning import counts, native_options
from .results import Score
from .running import Job
from .tables import Classifier, Confusion, classifier_of, confusion_of, read_tables, table_options, warn_of
from .task import AnyPath, Task


@dataclass(frozen=True)
class Estimate:
    """Over the folds for which the figure is defined. The mean needs one such, and the error two."""

    mean: float | None
    standard_error: float | None


@dataclass(frozen=True)
class Fold(Score):
    """The counts are on its own examples, for a program that was learned on the others."""

    name: str
    seconds: float
    status: str
    program: list[str]


@dataclass(frozen=True)
class CrossValidation:
    """The members of `musper cv --json`."""

    format: ClassVar[int] = 1
    version: ClassVar[str] = _core.version()

    folds: list[Fold]
    interrupted: bool
    accuracy: Estimate
    balanced_accuracy: Estimate
    f1: Estimate
    size: Estimate
    seconds: Estimate


@dataclass(frozen=True)
class TableFold(Confusion):
    """The counts are on its own rows, for a classifier that was learned on the others."""

    classifier: Classifier
    seconds: float


@dataclass(frozen=True)
class TableCrossValidation:
    """`confusion` is of all the folds together."""

    folds: list[TableFold]
    interrupted: bool
    confusion: Confusion
    accuracy: Estimate
    balanced_accuracy: Estimate
    f1: Estimate
    conditions: Estimate
    seconds: Estimate


def _estimates(native: list[_core.Estimate]) -> list[Estimate]:
    return [Estimate(one.mean, one.standard_error) for one in native]


def _validate_tables(data: AnyPath, target: str, folds: int, stop: threading.Event,
                     keywords: dict[str, Any]) -> TableCrossValidation:
    chosen, native = table_options(target, keywords)
    tables = read_tables(data)

    def work(token: _core.StopToken) -> _core.TableCrossValidation:
        native.stop = token
        return _core.cross_validate_classifier(tables, chosen, native, folds)

    found = Job[_core.TableCrossValidation]().run(work, stop.is_set)
    warn_of(found.folds[0].learned.warnings if found.folds else [])
    finished = [TableFold(**vars(confusion_of(fold.held_out)), classifier=classifier_of(fold.learned),
                          seconds=fold.learned.statistics.seconds.total) for fold in found.folds]
    return TableCrossValidation(finished, found.interrupted, confusion_of(found.held_out), *_estimates(found.estimates))


def cross_validate(task: Task | AnyPath | None = None, *, folds: int | None = None, target: str | None = None,
                   stop: threading.Event | None = None, **keywords: Any) -> CrossValidation | TableCrossValidation:
    """Learns on all folds but one and tests on that one, for each in turn. Raises InputError.

    It takes the keywords of `learn`, or with `target` those of `learn_classifier`. The timeout is for each fold.
    Without `folds`, they are the files in the task's folder `folds`, or else 10 stratified ones.
    """
    stop = stop or threading.Event()
    count = None if folds is None else options.whole_number("folds", folds, 2)
    if target is not None:
        if task is None or isinstance(task, Task):
            raise TypeError("with a target, cross_validate() takes the path of the tables")
        return _validate_tables(task, target, count or 10, stop, keywords)
    for_search = inspect.signature(native_options).parameters
    native = native_options(**{name: value for name, value in keywords.items() if name in for_search})
    others = {name: value for name, value in keywords.items() if name not in for_search}
    if isinstance(task, Task) and others:
        raise TypeError(f"with a Task, cross_validate() takes no {', '.join(others)}")
    whole = task if isinstance(task, Task) else Task(task, memory_limit=keywords.get("memory_limit"), **others)

    def work(token: _core.StopToken) -> tuple[_core.CrossValidation, list[str]]:
        native.stop = token
        return _core.cross_validate(*whole._native_inputs(), whole._native_options(), native, count)

    found, remarks = Job[tuple[_core.CrossValidation, list[str]]]().run(work, stop.is_set)
    for remark in [] if whole._quiet else remarks:
        warnings.warn(remark, TaskWarning, stacklevel=2)
    finished = [Fold(fold.learned.score.size, *counts(fold.held_out)[1:], fold.name,
                     fold.learned.statistics.seconds.total, fold.learned.status, fold.learned.program)
                for fold in found.folds]
    return CrossValidation(finished, found.interrupted, *_estimates(found.estimates))
