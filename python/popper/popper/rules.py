"""Programs as Popper's callers hold them."""
from musper.popper_rules import (Directions, Literal, Ordered, Rule, format_literal, format_prog, format_rule,
                                 order_prog, order_rule, read_program)

__all__ = ["Directions", "Literal", "Ordered", "Rule", "format_literal", "format_prog", "format_rule", "order_prog",
           "order_rule", "read_program"]
