import random
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def data():
    return ROOT / "data"


@pytest.fixture
def endless(tmp_path):
    """A task whose first rule is found at once, and whose search goes on for hours: its other labels are random."""
    chance = random.Random(1)
    facts = [f"p{p}({chance.randrange(60)},{chance.randrange(60)})." for p in range(12) for _ in range(150)]
    (tmp_path / "bk.pl").write_text("\n".join(["easy(a). easy(b).", *facts]))
    (tmp_path / "exs.pl").write_text("pos(f(a)). pos(f(b)). pos(f(c)).\n" + "\n".join(
        f"{chance.choice(['pos', 'neg'])}(f({n}))." for n in range(60)))
    (tmp_path / "bias.pl").write_text("head_pred(f,1). body_pred(easy,1). max_vars(12). max_body(14). enable_pi.\n"
                                      "enable_recursion.\n" + " ".join(f"body_pred(p{p},2)." for p in range(12)))
    return tmp_path
