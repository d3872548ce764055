"""What helps after the first run."""
import pickle

import pytest

import musper

FLOW = {
    "bk": "new(a,h1). new(x,h2). assign(b,a). assign(c,b). assign(d,c). assign(y,x).",
    "examples": "pos(pt(a,h1)). pos(pt(c,h1)). pos(pt(d,h1)). pos(pt(y,h2)). neg(pt(c,h2)). neg(pt(y,h1)).",
    "bias": "head_pred(pt,2). body_pred(new,2). body_pred(assign,2).",
}
STEP = "pt(A,B):- assign(A,C),pt(C,B)."
CLOSURE = ["pt(A,B):- new(A,B).", STEP]
RECURSIVE = FLOW | {"bias": FLOW["bias"] + " enable_recursion."}


def test_the_bound_closes() -> None:
    seen: list[musper.Progress] = []
    result = musper.learn(**RECURSIVE, on_progress=seen.append)
    assert result.cost == result.lower_bound == 5
    assert all(0 <= progress.lower_bound <= 5 for progress in seen)
    assert musper.learn(**FLOW, max_body=1).lower_bound is None


def test_a_start_is_never_lost() -> None:
    task = musper.Task(**RECURSIVE).load()
    result = musper.learn(task, start=CLOSURE, timeout=0)
    assert (result.size, result.fn) == (5, 0)
    assert musper.learn(task, start=result).status == "optimal"
    with pytest.raises(musper.InputError, match="enable_recursion") as caught:
        musper.learn(**FLOW, start=CLOSURE)
    assert caught.value.line == 2


def test_given_rules_are_completed() -> None:
    task = pickle.loads(pickle.dumps(musper.Task(**FLOW, given=[STEP])))
    result = musper.learn(task)
    assert (result.size, result.fn, result.fp, len(result.program)) == (5, 0, 0, 2)


def test_weights_change_the_answer() -> None:
    assert musper.learn(**RECURSIVE, literal_cost=0.5).cost == 2.5
    assert musper.learn(**RECURSIVE, fn_cost=0.5).program == []
    with pytest.raises(musper.InputError, match="fp_cost"):
        musper.learn(**FLOW, fp_cost=0)


def test_explain_says_why_not() -> None:
    assert musper.explain(musper.Task(**RECURSIVE), CLOSURE).outside is None
    found = musper.explain(musper.Task(**FLOW), CLOSURE)
    assert found.outside and found.outside.line == 2 and "enable_recursion" in found.outside.cause
    assert [(rule.tp, rule.fp) for rule in found.rules] == [(1, 0), (3, 0)]


def test_why_shows_a_proof_or_the_failures() -> None:
    task = musper.Task(**FLOW)
    proof = musper.why(task, CLOSURE, ("pt", "c", "h1"))
    assert proof.holds and all(fact in str(proof) for fact in ("assign(c,b)", "assign(b,a)", "new(a,h1)"))
    failure = musper.why(task, CLOSURE, "pt(y,h1)")
    assert failure.holds is False and "fails at pt(x,h1), after assign(y,x)" in str(failure)


def test_an_undefined_predicate_is_named() -> None:
    with pytest.warns(musper.TaskWarning, match="nwe/2"):
        musper.score(musper.Task(**FLOW), "pt(A,B):- nwe(A,B).")


def test_repeats_share_a_fold() -> None:
    task = musper.Task(bk=[("v", x, x) for x in range(20)], pos=[("f", x) for x in range(10)] * 4,
                       neg=[("f", x) for x in range(10, 20)] * 4,
                       bias="head_pred(f,1). body_pred(v,2). magic_value(v,1). max_body(1).")
    assert musper.cross_validate(task, folds=5).accuracy.mean == 0.5


def test_the_space_is_listed() -> None:
    task = musper.Task(**FLOW)
    assert len({rules[0] for rules in musper.list_hypotheses(task, 2)}) == 4
    assert len(musper.list_hypotheses(task, 3, limit=2)) == 2
