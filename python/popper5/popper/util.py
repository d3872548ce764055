"""Settings and printing."""
from collections.abc import Collection

from musper import popper_base, popper_rules
from musper.popper_base import Settings, load_kbpath
from musper.popper_rules import (Literal, calc_prog_size, calc_rule_size, format_literal, format_prog, format_rule,
                                 mdl_score, order_prog, prog_has_invention, prog_is_recursive, rule_is_invented,
                                 rule_is_recursive)

__all__ = ["Literal", "Score", "Settings", "calc_prog_size", "calc_rule_size", "format_literal", "format_prog",
           "format_rule", "load_kbpath", "mdl_score", "order_prog", "order_rule", "print_prog_score",
           "prog_has_invention", "prog_is_recursive", "rule_is_invented", "rule_is_recursive"]

# tp, fn, tn and fp
Score = tuple[int, int, int, int]


def order_rule(rule: popper_rules.Rule, settings: Settings | None = None) -> popper_rules.Rule:
    """With its body in an order that runs, by the directions in the bias of the settings."""
    return popper_rules.order_rule(rule) if settings is None else settings.order_rule(rule)


def print_prog_score(prog: Collection[popper_rules.Rule], score: Score, settings: Settings, noisy: bool) -> None:
    """Prints the SOLUTION block."""
    ordered = [settings.order_rule(rule) for rule in order_prog(prog)]
    popper_base.print_prog_score(ordered, (*score, calc_prog_size(prog)), noisy)
