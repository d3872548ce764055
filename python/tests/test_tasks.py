import os
import random
import shutil
import subprocess

import pytest

import musper
from musper.terms import write_facts

BIAS = "head_pred(f,1). body_pred(p,1)."
AWKWARD = ["", "X", "_", "7", "[]", "{}", "a b", "it's", 'say "hi"', "a). p(b", "a'). p('b", "\\", "a\\\nb", "%", "/*",
           "a.\n:- halt.", "\0", "\r\n", "\x1a", "é", "\ufeff", "\u2028", "😀", "end_of_file", "\\x41\\"]


def random_strings():
    chance = random.Random(0)
    return ["".join(chance.choices("a'\"\\.,() \n%`xX0\té", k=chance.randrange(8))) for _ in range(300)]


def test_a_string_is_one_atom_and_no_other():
    names = list(dict.fromkeys(AWKWARD + random_strings()))
    task = musper.Task(bk={"p": names[::2]}, pos={"f": names[::2]}, neg={"f": names[1::2]}, bias=BIAS)
    assert musper.predict(task, "f(X):- p(X), atom(X).", {"f": names}) == [at % 2 == 0 for at in range(len(names))]
    assert musper.learn(task).summary().endswith(f"FN:0 TN:{len(names) // 2} FP:0 Size:2")


@pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
def test_swi_prolog_reads_the_same_characters(tmp_path):
    names = AWKWARD + random_strings()
    file = tmp_path / "facts.pl"
    file.write_text("\n".join([":- encoding(utf8).", *write_facts({"p": names}, "bk")]), encoding="utf-8")
    goal = "forall(p(X),(atom(X),atom_codes(X,C),write(C),nl))"
    output = subprocess.run(["swipl", "-g", goal, "-t", "halt", file], capture_output=True, text=True, check=True)
    assert output.stdout.split() == [str(list(map(ord, name))).replace(" ", "") for name in names]


@pytest.mark.parametrize("value, term", [
    (-3, "-3"), (1e22, "1.0e22"), (1.5e-7, "1.5e-7"), (2.0, "2.0"), (True, "true"), ([], "[]"), ("-", "(-)"),
    ([1, ["a"]], "[1,[a]]"), ((1, -2, "c"), "(1,-2,c)"), (musper.Term("at", 1, "B"), "at(1,'B')"),
    (musper.Term("-", 1), "-(1)"), (10**30, "1" + "0" * 30),
])
def test_values_are_the_terms_that_the_manual_says(value, term):
    task = musper.Task(bk=[("p", value)], pos=[("f", 1)], bias=BIAS, quiet=True)
    assert musper.predict(task, f"f(_):- p(X), X == {term}.", [("f", 1)]) == [True]


@pytest.mark.parametrize("fact", [
    ("p", None), ("p", float("nan")), ("p", b"a"), ("p", (1,)), ("p", "\udc80"), (1, 2), (), "p(a).",
    (":-", "halt"), (":-", musper.Term("p", 1), "true"), ("end_of_file",), ("term_expansion", "a", "b"),
])
def test_a_fact_that_is_no_data_is_refused_with_its_position(fact):
    with pytest.raises(musper.InputError) as caught:
        musper.learn(bk=[("p", 1), fact], pos=[("f", 1)], bias=BIAS)
    assert (caught.value.file, caught.value.line) == ("bk", 2) and str(caught.value).startswith("bk:2: ")


def test_an_error_names_its_file_even_if_that_is_not_utf8(data, tmp_path):
    file = tmp_path / os.fsdecode(b"caf\xe9.pl")
    file.write_text("p(a).\np(b.\n")
    with pytest.raises(musper.InputError) as caught:
        musper.learn(data / "family", bk=file)
    assert (caught.value.file, caught.value.line) == (str(file), 2)


@pytest.mark.parametrize("path, keywords, message", [
    (None, {}, "bk is missing"),
    ("nowhere", {}, "no such folder"),
    ("family", {"bk": "data/bk.pl"}, "pathlib.Path"),
    ("family", {"bk": {"p": "abc"}}, "rows of 'p'"),
    ("family", {"bk": 3}, "expected facts"),
    ("family", {"bk": "", "bk_file": "bk.pl"}, "twice"),
    ("family", {"examples": "", "pos": []}, "either"),
    ("family", {"bk": "", "swipl": True}, "in files"),
    ("metagol/ancestor.pl", {"bk": ""}, "one file"),
    ("molecules/active.b", {"pos": [("active", 1)]}, "Aleph"),
])
def test_a_task_that_makes_no_sense_is_refused(data, path, keywords, message):
    with pytest.raises(musper.InputError, match=message):
        musper.learn(path and data / path, **keywords)


def test_a_file_beside_texts_still_finds_what_it_loads(tmp_path):
    (tmp_path / "bk.pl").write_text(":- [more].")
    (tmp_path / "more.pl").write_text("p(1).")
    assert musper.learn(bk=tmp_path / "bk.pl", pos=[("f", 1)], neg=[("f", 2)], bias=BIAS).program == ["f(V0):- p(V0)."]


def test_likely_mistakes_are_warnings():
    with pytest.warns(musper.TaskWarning, match="both a positive and a negative"):
        musper.learn(bk="p(1).", pos=[("f", 1)], neg=[("f", 1)], bias=BIAS)


def test_scoring_takes_a_program_in_any_form(data, tmp_path):
    task = musper.Task(data / "trains", held_out=True)
    result = musper.learn(data / "trains")
    (tmp_path / "program.pl").write_text(str(result))
    reports = [musper.score(task, form) for form in (result, result.program, str(result), tmp_path / "program.pl")]
    assert reports == [reports[0]] * 4 and reports[0].accuracy > 0.9 and reports[0].size == result.size
    nothing = musper.score(task, [])
    assert (nothing.precision, nothing.recall, nothing.balanced_accuracy, nothing.f1) == (None, 0, 0.5, 0)


def test_prediction_says_when_it_cannot_tell(data):
    task = musper.Task(bk="p(1). loop(N):- M is N+1, loop(M).", pos=[("f", 1)], bias=BIAS, eval_timeout=1e-6)
    assert musper.predict(task, "f(X):- p(X). f(2):- loop(0).", "f(1). f(2). f(3).") == [True, None, False]
    with pytest.raises(musper.InputError, match="atoms:2"):
        musper.predict(task, "", [("f", 1), ("f", 1, 2)])
