import json
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import musper


@pytest.mark.parametrize("name, keywords, flags", [
    ("family", {}, []),
    ("family", {"max_body": 2}, ["--max-body=2"]),
    ("last", {"pruning": "musp,bound", "threads": 1}, ["--pruning=musp,bound"]),
    ("trains", {"noisy": True, "rule_limit": 1}, ["--noisy", "--rule-limit=1"]),
    ("graph", {"all_opt": True, "sat_option": {"phase": 1}}, ["--all-opt", "--sat-option=phase=1"]),
    ("metagol/ancestor.pl", {}, []),
    ("molecules/active.b", {}, []),
])
def test_a_result_has_the_members_of_the_report(data, tmp_path, name, keywords, flags):
    if "MUSPER" not in os.environ:
        pytest.skip("MUSPER does not name the program")
    subprocess.run([os.environ["MUSPER"], data / name, "--json", tmp_path / "report", *flags], check=True)
    report = json.loads((tmp_path / "report").read_text())
    result = musper.learn(data / name, **keywords)
    assert all(result.seconds[phase] >= 0 for phase in report.pop("seconds"))
    assert {member: getattr(result, member) for member in report} == report


def test_progress_comes_on_the_calling_thread_and_ends_with_the_answer(data):
    seen = []
    result = musper.learn(data / "trains", on_progress=lambda best: seen.append((threading.get_ident(), best)))
    assert {thread for thread, _ in seen} == {threading.get_ident()}
    costs = [(best.fn, best.size) for _, best in seen]
    assert len(costs) > 1 and costs == sorted(set(costs), reverse=True) and costs[-1] == (result.fn, result.size)


def test_what_a_callback_raises_ends_the_search(endless):
    threads = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        musper.learn(endless, on_progress=lambda best: 1 / 0)
    assert threading.active_count() == threads


def test_another_thread_runs_during_the_search_and_can_stop_it(endless):
    found, stop = threading.Event(), threading.Event()
    with ThreadPoolExecutor() as pool:
        search = pool.submit(musper.learn, endless, stop=stop, on_progress=lambda best: found.set())
        found.wait()
        stop.set()
    assert search.result().status == "interrupted" and search.result().tp > 0


def test_ctrl_c_keeps_the_best_so_far(endless):
    code = ("import musper, sys\ntry: musper.learn(sys.argv[1], on_progress=lambda best: print(flush=True))\n"
            "except KeyboardInterrupt as stopped: print(stopped.result.status, stopped.result.tp > 0)")
    with subprocess.Popen([sys.executable, "-c", code, endless], stdout=subprocess.PIPE, text=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert child.stdout.read().split() == ["interrupted", "True"]


def test_the_timeout_holds_during_the_search_and_during_loading(endless):
    assert musper.learn(endless, timeout=0.2).status == "timeout"
    result = musper.learn(endless, bk=":- between(1,inf,X), X < 0.", eval_timeout=1e6, timeout=0.05)
    assert (result.status, result.program) == ("timeout", []) and "being read" in result.notes[0]


def test_learners_share_a_process_and_a_task(data):
    task = musper.Task(data / "trains")
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(musper.learn, [task, data / "last"] * 4))
    assert [result.program for result in results] == [results[0].program, results[1].program] * 4
    assert results[1].size == 7


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_tasks_results_and_errors_cross_processes(data, start):
    task = musper.Task(data / "trains")
    here = musper.learn(task)
    with multiprocessing.get_context(start).Pool(2) as pool:
        assert [result.program for result in pool.map(musper.learn, [task] * 3)] == [here.program] * 3
        with pytest.raises(musper.InputError) as caught:
            pool.apply(musper.learn, [task.replace(bk="a(.")])
    assert (caught.value.file, caught.value.line) == ("bk", 1)
    assert pickle.loads(pickle.dumps(musper.Interrupted(here))).result == here


@pytest.mark.skipif(not shutil.which("swipl"), reason="swipl is not installed")
def test_forked_workers_each_have_their_own_swipl(tmp_path):
    (tmp_path / "bk.pl").write_text("big(X) :- freeze(X, X > 149). even(X) :- freeze(X, X mod 2 =:= 0).")
    (tmp_path / "bias.pl").write_text("head_pred(f,1). body_pred(big,1). body_pred(even,1). max_vars(1).")
    (tmp_path / "exs.pl").write_text("".join(f"{'pos' if n > 149 and n % 2 == 0 else 'neg'}(f({n})).\n"
                                             for n in range(300)))
    task = musper.Task(tmp_path, swipl=True)
    assert musper.learn(task).tp == 75

    def work():
        result = musper.learn(task)
        os._exit((result.size, result.tp, result.fp) != (3, 75, 0))

    workers = [multiprocessing.get_context("fork").Process(target=work) for _ in range(4)]
    for step in ("start", "join"):
        for worker in workers:
            getattr(worker, step)()
    assert [worker.exitcode for worker in workers] == [0] * 4
    assert musper.learn(task).tp == 75


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_process_forked_just_after_a_search_has_all_its_threads(data):
    task = musper.Task(data / "family")
    for _ in range(50):
        musper.learn(task)
        worker = multiprocessing.get_context("fork").Process(target=musper.learn, args=[task], daemon=True)
        worker.start()
        worker.join(60)
        assert worker.exitcode == 0


def test_a_process_forked_during_a_search_says_that_it_has_one_thread(data, monkeypatch):
    musper.learn(data / "family")
    monkeypatch.setattr(musper._core, "end_idle_workers", lambda scheduler: False)

    def work():
        with pytest.warns(RuntimeWarning, match="forked during a search"):
            assert musper.learn(data / "family").size == 4

    worker = multiprocessing.get_context("fork").Process(target=work)
    worker.start()
    worker.join()
    assert worker.exitcode == 0


@pytest.mark.parametrize("keyword, value", [
    ("timeout", -1), ("timeout", float("nan")), ("timeout", "10"), ("threads", 0), ("seed", 2**40), ("max_vars", 2.5),
    ("rule_limit", 0), ("memory_limit", "much"), ("eval_timeout", 0), ("pruning", "most"),
])
def test_a_bad_option_is_refused_by_name(data, keyword, value):
    with pytest.raises(musper.InputError, match=keyword):
        musper.learn(data / "family", **{keyword: value})


def test_an_option_is_never_ignored(data):
    with pytest.raises(TypeError, match="max_var"):
        musper.learn(data / "family", max_var=3)
    with pytest.raises(TypeError, match="max_vars"):
        musper.learn(musper.Task(data / "family"), max_vars=3)


def test_a_notebook_shows_users_text_as_text():
    result = musper.learn(bk=[("<b>", 1)], pos=[("f", 1)], neg=[("f", 2)],
                          bias="head_pred(f,1). body_pred(\"<b>\",1).")
    assert "&lt;b&gt;" in result._repr_html_() and "TP:1" in result._repr_html_()
    assert result._repr_html_().count("<b>") == 1
