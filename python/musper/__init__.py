"""Learn the smallest logic program that explains a set of examples. docs/python.md is the manual.

    result = musper.learn("data/family", timeout=10)
    result.status, result.program, result.size
"""
from . import _core
from .errors import InputError, Interrupted, TaskWarning
from .learning import learn
from .programs import explain, predict, score
from .results import Explanation, Musp, Progress, Report, Result, Score, Seconds
from .tables import Classifier, Confusion, Rule, learn_classifier
from .task import Task
from .terms import Term
from .validation import CrossValidation, TableCrossValidation, cross_validate

__all__ = ["Classifier", "Confusion", "CrossValidation", "Explanation", "InputError", "Interrupted", "Musp",
           "Progress", "Report", "Result", "Rule", "Score", "Seconds", "TableCrossValidation", "Task", "TaskWarning",
           "Term", "cross_validate", "explain", "learn", "learn_classifier", "predict", "score"]
__version__ = _core.version()


def __getattr__(name: str) -> type:
    """RuleClassifier is imported at its first use, since it alone needs scikit-learn."""
    if name != "RuleClassifier":
        raise AttributeError(f"module 'musper' has no attribute {name!r}")
    from .estimator import RuleClassifier
    return RuleClassifier
