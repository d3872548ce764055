"""Settings, statistics and printing."""
from musper.popper_base import Score, Settings, Stats, load_kbpath, print_prog_score
from musper.popper_rules import (Literal, calc_prog_size, calc_rule_size, format_literal, format_prog, format_rule,
                                 mdl_score, order_prog, order_rule, prog_has_invention, prog_is_recursive,
                                 rule_is_invented, rule_is_recursive)

__all__ = ["Literal", "Score", "Settings", "Stats", "calc_prog_size", "calc_rule_size", "format_literal", "format_prog",
           "format_rule", "load_kbpath", "mdl_score", "order_prog", "order_rule", "print_prog_score",
           "prog_has_invention", "prog_is_recursive", "rule_is_invented", "rule_is_recursive"]
