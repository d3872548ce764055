import pickle
import re
import signal
import subprocess
import sys

import pytest

import musper
from popper import loop
from popper.rules import read_program
from popper.tester import Tester
from popper.util import Literal, Settings, format_prog, format_rule, order_prog, order_rule


def popper_ilp(*arguments):
    return subprocess.run([sys.executable, "-m", "popper", *arguments], capture_output=True, text=True)


@pytest.mark.parametrize("name", ["family", "last", "graph", "trains", "constants", "negation", "parcels"])
def test_a_program_survives_reading_pickling_and_scoring(data, name):
    settings = Settings(kbpath=data / name, quiet=True)
    prog, score, stats = loop.learn_solution(settings)
    copy = pickle.loads(pickle.dumps(prog))
    assert copy == prog and hash(copy) == hash(prog)
    assert format_prog(order_prog(copy)).splitlines() == stats.result.program
    assert [format_rule(order_rule(rule)) for rule in copy] == stats.result.program
    assert Tester(settings).score(prog) == score
    assert Tester(settings).score({(head, frozenset(set(body))) for head, body in prog}) == score


def test_constants_stay_text():
    rule = r"""f(V0):- 'a b,c'(V0,'it\'s). V1,',[1,g(2)],"x, y",7),\+ p(V0,V1),V2 is V1+0.5,V2 >= -1.5,done."""
    (head, body), = read_program([rule])
    assert head == ("f", (0,)) and format_rule((head, body)) == rule
    assert list(body) == [("'a b,c'", (0, r"'it\'s). V1,'", "[1,g(2)]", '"x, y"', "7")), ("\\+ p", (0, 1)),
                          ("is", (2, "V1+0.5")), (">=", (2, "-1.5")), ("done", ())]


def test_a_plain_set_is_ordered_by_directions(tmp_path):
    (tmp_path / "bias.pl").write_text("direction(f,(in,out)). direction(up, (out,in)).\ndirection(even,(in,)).")
    body = {Literal("even", (1,)), Literal("up", (1, 2)), Literal("up", (2, 0))}
    text = Settings(kbpath=tmp_path).format_rule((Literal("f", (0, 1)), body))
    assert text == "f(V0,V1):- up(V2,V0),up(V1,V2),even(V1)."


def test_settings_are_read_when_the_search_starts(data):
    settings = Settings(quiet=True, solver="rc2", anytime_solver="nuwls", explain=True)
    settings.bk_file, settings.ex_file, settings.bias_file = (
        str(data / "family" / name) for name in ("bk.pl", "exs.pl", "bias.pl"))
    assert loop.popper(settings)[1] == (2, 0, 5, 0, 4)
    settings.max_body = 1
    assert loop.popper(settings)[:2] == (None, None)


def test_settings_come_from_the_command_line(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["mine.py", "task", "--max-vars", "4", "-n", "--stats", "--solver", "rc2"])
    for settings in (Settings(cmd_line=True), Settings.from_args()):
        assert (settings.kbpath, settings.max_vars, settings.noisy, settings.show_stats) == ("task", 4, True, True)
    assert Settings().kbpath is None


def test_the_command_logs_each_better_program(data):
    run = popper_ilp(data / "trains", "--stats")
    blocks = re.findall(r"\*{20}\nNew best hypothesis:\n(tp:\d+ fn:\d+ tn:\d+ fp:\d+ size:\d+)\n([^*]+)\*{20}",
                        run.stderr)
    result = musper.learn(data / "trains")
    assert len(blocks) > 1 and blocks[-1][0].endswith(f"size:{result.size}")
    assert blocks[-1][1].splitlines() == result.program
    assert run.stdout.startswith("\n".join(["********** SOLUTION **********", result.summary(), *result.program]))
    assert "Num. programs" in run.stdout and popper_ilp(data / "trains", "--quiet").stderr == ""


def test_the_command_reports_bad_input_and_no_solution(data):
    run = popper_ilp(data / "nowhere")
    assert (run.returncode, run.stdout) == (2, "") and run.stderr.startswith("error: ")
    assert popper_ilp(data / "family", "--max-body", "1").stdout == "NO SOLUTION\n"


def test_the_command_prints_the_best_so_far_after_ctrl_c(endless):
    with subprocess.Popen([sys.executable, "-m", "popper", endless], stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        while "New best" not in (line := child.stderr.readline()):
            assert line
        child.send_signal(signal.SIGINT)
        assert "SOLUTION" in child.communicate()[0] and child.returncode == 130
