"""The open loop, and proofs."""
import os
import subprocess
import threading
from pathlib import Path

import pytest

import musper

TASK = {
    "bk": "red(a). red(b). big(a). big(b). big(c). round(a). round(b). round(d).",
    "examples": "pos(f(a)). pos(f(b)). neg(f(c)). neg(f(d)).",
    "bias": "head_pred(f,1). body_pred(red,1). body_pred(big,1). body_pred(round,1).",
}


def test_steps_come_on_the_calling_thread() -> None:
    seen: list[tuple[musper.Step, threading.Thread]] = []
    result = musper.learn(**TASK, observer=lambda step: seen.append((step, threading.current_thread())))
    assert {thread for _, thread in seen} == {threading.current_thread()}
    assert (result.program, musper.Score(2, 2, 0, 2, 0)) in [(step.hypothesis, step.score) for step, _ in seen]
    assert any(step.constraints for step, _ in seen)


@pytest.mark.parametrize("answer", ["f(A):- red(A).", [":- red(A)."], musper.Exclusion("f(A):- red(A).", False)])
def test_the_status_speaks_of_what_is_left(answer: str | list[str] | musper.Exclusion) -> None:
    result = musper.learn(**TASK, observer=lambda step: answer)
    assert (result.status, result.size) == ("optimal", 3)


def test_what_the_observer_raises_is_passed_on() -> None:
    def fail(step: musper.Step) -> None:
        raise KeyError(step.size)

    with pytest.raises(KeyError):
        musper.learn(**TASK, observer=fail)
    with pytest.raises(musper.InputError, match="blue/1"):
        musper.learn(**TASK, observer=lambda step: "f(A):- blue(A).")


def test_a_proof_is_written(tmp_path: Path) -> None:
    task = Path(__file__).parents[2] / "data" / "graph"
    assert musper.learn(task).proof is None
    assert musper.learn(task, proof=tmp_path).proof == "written"
    if "MUSPER" not in os.environ:
        pytest.skip("MUSPER does not name the program")
    subprocess.run([Path(os.environ["MUSPER"]).with_name("musper-check"), task, tmp_path], check=True)
