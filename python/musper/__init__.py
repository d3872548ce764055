"""Learn the smallest logic program that explains a set of examples. docs/python.md is the manual.

    result = musper.learn("data/family", timeout=10)
    result.status, result.program, result.size
"""
from . import _core
from .errors import InputError, Interrupted, TaskWarning
from .learning import learn
from .programs import explain, predict, score
from .results import Explanation, Musp, Progress, Report, Result, Score, Seconds
from .task import Task
from .terms import Term

__all__ = ["Explanation", "InputError", "Interrupted", "Musp", "Progress", "Report", "Result", "Score", "Seconds",
           "Task", "TaskWarning", "Term", "explain", "learn", "predict", "score"]
__version__ = _core.version()
