import pickle
import sqlite3
import subprocess
import sys

import pytest

import musper


def test_a_file_gives_rules_that_survive_pickling(data):
    rules = musper.learn_classifier(data / "parcels.csv", "outcome")
    assert (rules.status, rules.columns["parcels.id"], rules.columns["parcels.sent"]) == ("optimal", "key", "date")
    assert str(rules).splitlines()[-1] == "else fine" and rules.test(data / "parcels.csv").accuracy > 0.95
    copy = pickle.loads(pickle.dumps(rules))
    assert copy.predict(data / "parcels.csv") == rules.predict(data / "parcels.csv") and copy.rules == rules.rules


def test_a_bad_target_lists_the_columns(data):
    with pytest.raises(musper.InputError, match="did you mean 'outcome'"):
        musper.learn_classifier(data / "parcels.csv", "outcom")


def test_cross_validation_takes_tuples_folders_and_tables(data):
    numbers = range(40)
    facts = dict(bk=[("even", n) for n in numbers[::2]], pos=[("f", n) for n in numbers[::2]],
                 neg=[("f", n) for n in numbers[1::2]], bias="head_pred(f,1). body_pred(even,1).")
    found = musper.cross_validate(folds=4, **facts)
    assert [(fold.name, fold.tp, fold.tn, fold.size) for fold in found.folds] == [(n, 5, 5, 2) for n in "1234"]
    assert (found.accuracy.mean, found.size.standard_error, found.interrupted) == (1, 0, False)
    assert musper.cross_validate(data / "parcels", noisy=True, folds=5).size.mean == 6
    tables = musper.cross_validate(data / "shop", target="customers.left", folds=3)
    assert len(tables.folds) == 3 and tables.accuracy.mean > 0.9 and sum(map(sum, tables.confusion.counts)) == 200


def test_importing_musper_needs_no_scikit_learn():
    code = "import sys, musper; assert not {'sklearn', 'pandas', 'numpy'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_estimator_passes_scikit_learns_checks():
    checks = pytest.importorskip("sklearn.utils.estimator_checks")
    checks.check_estimator(musper.RuleClassifier(timeout=2))


@pytest.fixture
def frame(data):
    pytest.importorskip("sklearn")
    table = pytest.importorskip("pandas").read_csv(data / "parcels.csv", parse_dates=["sent"])
    return table.drop(columns="outcome"), table["outcome"]


def test_a_data_frame_gives_the_rules_of_its_file(data, frame):
    model = musper.RuleClassifier().fit(*frame)
    assert str(model.rules_) == str(musper.learn_classifier(data / "parcels.csv", "outcome"))
    database = sqlite3.connect(":memory:")
    frame[0].to_sql("t", database, index=False)
    assert [row[-1] for row in database.execute(model.to_sql("t"))] == list(model.predict(frame[0]))


def test_columns_are_found_by_name(frame):
    X, y = frame
    model = musper.RuleClassifier().fit(X, y)
    assert list(model.predict(X[X.columns[::-1]])) == list(model.predict(X))
    assert set(model.predict(X.assign(service="unheard of"))) <= set(y)
    with pytest.raises(ValueError, match="- kg"):
        model.predict(X.drop(columns="kg"))


def test_labels_that_look_missing_are_classes(frame):
    X, y = frame
    labels = y.map({"fine": "NA", "late": "?", "lost": ""})
    assert musper.RuleClassifier().fit(X, labels).score(X, labels) > 0.95
