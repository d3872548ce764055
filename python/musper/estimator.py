"""A scikit-learn estimator. Only this module needs scikit-learn, and it needs pandas only if its caller has it."""
import inspect
import numbers
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_array, check_consistent_length, check_is_fitted, column_or_1d

from . import _core
from .tables import TABLE_TIMEOUT, learn_classifier

# scikit-learn 1.6 renamed this keyword.
_FINITE = "ensure_all_finite" if "ensure_all_finite" in inspect.signature(check_array).parameters else \
    "force_all_finite"


def _text_of(value: Any) -> str:
    """A whole number is spelled one way, since pandas makes floats of a column with gaps."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, (float, np.floating)):
        return "" if np.isnan(value) else str(int(value)) if float(value).is_integer() else str(value)
    return "" if value is None else str(value)


def _array_column(name: str, values: Any) -> _core.TableColumn:
    if values.dtype.kind in "fiub":
        return _core.TableColumn.of_numbers(name, np.ascontiguousarray(values, dtype=float).data)
    return _core.TableColumn.of_texts(name, [_text_of(value) for value in values], False)


def _series_column(name: str, series: Any) -> _core.TableColumn:
    is_category = series.dtype.name == "category" or series.dtype.kind == "b"
    if series.dtype.kind == "m":
        series = series.dt.total_seconds()
    if series.dtype.kind in "fiu" and not is_category:
        return _array_column(name, series.to_numpy(dtype=float, na_value=np.nan))
    if series.dtype.kind == "c":
        raise ValueError(f"Complex data not supported, in the column {name!r}")
    cells = ["" if gap else _text_of(value) for value, gap in zip(series.astype(object), series.isna())]
    return _core.TableColumn.of_texts(name, cells, is_category)


def _is_frame(data: Any) -> bool:
    return hasattr(data, "columns") and hasattr(data, "iloc")


def _as_table(data: Any) -> Any:
    """A DataFrame as it is, and anything else as an array."""
    if _is_frame(data) and 0 not in data.shape:
        return data
    # NumPy would make texts of all the cells of a list that has any.
    if isinstance(data, list) and np.asarray(data).dtype.kind in "US":
        data = np.asarray(data, dtype=object)
    return check_array(data, dtype=None, **{_FINITE: False})


class RuleClassifier(ClassifierMixin, BaseEstimator):
    """An ordered list of rules and a default class, learned from an array or a DataFrame as it comes.

    The parameters are the command line's flags, with `random_state` for --seed and `n_jobs` for --threads. After
    `fit`, `rules_` has the rules, `conditions_` their tests in all, `status_` how the search ended, and
    `classifier_` the musper.Classifier.
    """

    def __init__(self, timeout: float = TABLE_TIMEOUT, *, balanced: bool = False, rule_limit: int | None = None,
                 max_body: int = 10, n_jobs: int | None = None, random_state: Any = 0) -> None:
        self.timeout = timeout
        self.balanced = balanced
        self.rule_limit = rule_limit
        self.max_body = max_body
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> "RuleClassifier":
        if y is None:
            raise ValueError("RuleClassifier requires y to be passed, but the target y is None")
        X, y = _as_table(X), column_or_1d(y, warn=True)
        check_consistent_length(X, y)
        if y.dtype.kind == "f" and not np.isfinite(y).all():
            raise ValueError("Input y contains NaN or infinity")
        check_classification_targets(y)
        classes, positions = np.unique(y, return_inverse=True)
        labels = [_text_of(label) or '""' for label in classes]
        has_names = _is_frame(X) and all(isinstance(name, str) for name in X.columns)
        names = list(X.columns) if has_names else [f"x{at}" for at in range(X.shape[1])]
        target = "class"
        while target in (name.lower() for name in names):
            target += "_"
        columns = [*self._columns(X, names),
                   _core.TableColumn.of_texts(target, [labels[at] for at in positions], True)]
        # Without names, nothing says that a column of whole numbers is a key.
        is_numeric = not _is_frame(X) and X.dtype.kind in "fiub"
        classifier = learn_classifier(
            _core.Tables.from_columns("data", columns), target, read_as=dict.fromkeys(names * is_numeric, "number"),
            timeout=self.timeout, balanced=self.balanced, rule_limit=self.rule_limit, max_body=self.max_body,
            threads=None if self.n_jobs is None or self.n_jobs < 0 else self.n_jobs, seed=self._seed())
        self.__dict__.pop("feature_names_in_", None)
        if has_names:
            self.feature_names_in_ = np.array(names, dtype=object)
        self.classes_, self.n_features_in_, self.classifier_ = classes, len(names), classifier
        self.rules_, self.conditions_, self.status_ = classifier.rules, classifier.conditions, classifier.status
        self._names = names
        self._rule_classes = np.array([labels.index(rule.label) for rule in self.rules_])
        self._rule_shares = self._shares(labels)
        return self

    def apply(self, X: Any) -> Any:
        """For each row, the position in `rules_` of the rule that fires."""
        check_is_fitted(self)
        X = _as_table(X)
        if _is_frame(X) and hasattr(self, "feature_names_in_"):
            if missing := [name for name in self._names if name not in X.columns]:
                raise ValueError("The feature names should match those that were passed during fit.\nFeature names "
                                 "seen at fit time, yet now missing:\n" + "".join(f"- {name}\n" for name in missing))
            X = X[self._names]
        if X.shape[1] != self.n_features_in_:
            raise ValueError(f"X has {X.shape[1]} features, but RuleClassifier is expecting {self.n_features_in_} "
                             "features as input")
        return np.array(self.classifier_.apply(_core.Tables.from_columns("data", self._columns(X, self._names))))

    def predict(self, X: Any) -> Any:
        fired = self.apply(X)
        return self.classes_[self._rule_classes[fired]]

    def predict_proba(self, X: Any) -> Any:
        """The classes' shares among the training rows of the rule that fires, smoothed so that none is 0 or 1."""
        fired = self.apply(X)
        return self._rule_shares[fired]

    def to_sql(self, table: str) -> str:
        """One SELECT that gives each row of the table with its prediction as the last column."""
        check_is_fitted(self)
        return self.classifier_.to_sql(table)

    @staticmethod
    def _columns(table: Any, names: list[str]) -> list[_core.TableColumn]:
        if _is_frame(table):
            return [_series_column(name, table.iloc[:, at]) for at, name in enumerate(names)]
        return [_array_column(name, table[:, at]) for at, name in enumerate(names)]

    def _seed(self) -> int:
        if self.random_state is None or isinstance(self.random_state, numbers.Integral):
            return int(self.random_state or 0) % 2**31
        return int(self.random_state.randint(2**31 - 1))

    def _shares(self, labels: list[str]) -> Any:
        counts = np.array([[rule.counts.get(label, 0) for label in labels] for rule in self.rules_], dtype=float)
        if self.balanced:
            counts *= counts.sum(axis=0).min() / counts.sum(axis=0)
        counts += 1 / len(labels)
        # A rule's own class wins a tie, and is the likeliest even where the rule has few rows.
        own = np.arange(len(counts)), self._rule_classes
        counts[own] = counts.max(axis=1) * (1 + 1e-9)
        return counts / counts.sum(axis=1, keepdims=True)

    def _more_tags(self) -> dict[str, object]:
        """Before scikit-learn 1.6."""
        return {"allow_nan": True, "X_types": ["2darray", "string"]}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = True
        return tags
