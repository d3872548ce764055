"""Learn the smallest logic program that explains a set of examples. docs/python.md is the manual.

    result = musper.learn("data/family", timeout=10)
    result.status, result.program, result.size
"""
from . import _core
from .errors import InputError, Interrupted, TaskWarning
from .learning import learn
from .observing import Exclusion, LearnedConstraint, Step
from .programs import explain, list_hypotheses, predict, score, why
from .results import Explanation, Musp, Outside, Progress, Reason, Report, Result, RuleCounts, Score, Seconds
from .tables import Classifier, Confusion, Rule, learn_classifier
from .task import Task
from .terms import Term
from .validation import CrossValidation, TableCrossValidation, cross_validate

__all__ = ["Classifier", "Confusion", "CrossValidation", "Exclusion", "Explanation", "InputError", "Interrupted",
           "LearnedConstraint", "Musp", "Outside", "Progress", "Reason", "Report", "Result", "Rule", "RuleCounts",
           "Score", "Seconds", "Step", "TableCrossValidation", "Task", "TaskWarning", "Term", "cross_validate",
           "explain", "learn", "learn_classifier", "list_hypotheses", "predict", "score", "why"]
__version__ = _core.version()


def __getattr__(name: str) -> type:
    """RuleClassifier is imported at its first use, since it alone needs scikit-learn."""
    if name != "RuleClassifier":
        raise AttributeError(f"module 'musper' has no attribute {name!r}")
    from .estimator import RuleClassifier
    return RuleClassifier
