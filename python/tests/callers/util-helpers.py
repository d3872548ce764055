"""Callers size and cost a program, and find a task's files, with the small functions of popper.util."""
import tempfile
from pathlib import Path

from popper.loop import learn_solution
from popper.util import Settings, calc_prog_size, calc_rule_size, load_kbpath, mdl_score, prog_is_recursive

folder = tempfile.TemporaryDirectory()
task = Path(folder.name)
(task / "bk.pl").write_text("ripe(plum). ripe(fig). sweet(plum). sweet(date).\n")
(task / "exs.pl").write_text("pos(pick(plum)). neg(pick(fig)). neg(pick(date)).\n")
(task / "bias.pl").write_text("head_pred(pick,1). body_pred(ripe,1). body_pred(sweet,1). max_vars(2). max_body(2).\n")

assert list(load_kbpath(str(task))) == [str(task / name) for name in ("bk.pl", "exs.pl", "bias.pl")]
prog, _, _ = learn_solution(Settings(kbpath=str(task), quiet=True))
assert calc_prog_size(prog) == 3 and [calc_rule_size(rule) for rule in prog] == [3]
assert mdl_score(1, 2, 3) == 6 and not prog_is_recursive(prog)
