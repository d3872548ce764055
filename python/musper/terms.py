"""Python values as Prolog text. A value is always one term, whatever characters it holds."""
import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .errors import InputError

# A fact with one of these names would be a directive, a rule or a hook.
_RESERVED = frozenset({":-", "?-", "-->", "=>", ":", ",", "[|]", "end_of_file", "term_expansion", "goal_expansion"})
_ESCAPED = re.compile(r"['\\\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff]")


@dataclass(frozen=True, init=False)
class Term:
    """A compound term: `Term("point", 1, 2)` is `point(1,2)`."""

    name: str
    arguments: tuple[object, ...]

    def __init__(self, name: str, *arguments: object) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "arguments", arguments)


# `("parent", "ada", "ben")` or a Term; and many of them, or the rows of each predicate by its name.
Fact = tuple[object, ...] | list[object] | Term
Facts = Iterable[Fact] | Mapping[str, Iterable[object]]


def write_atom(name: str) -> str:
    return "'" + _ESCAPED.sub(lambda found: f"\\x{ord(found[0]):x}\\", name) + "'"


def write_float(value: float) -> str:
    if not math.isfinite(value):
        raise InputError(f"{value} is not a number that a fact can hold; leave out the facts with missing values")
    digits, _, exponent = repr(value).partition("e")
    return digits + ("" if "." in digits else ".0") + (f"e{exponent}" if exponent else "")


def write_value(value: object) -> str:
    if isinstance(value, str):
        return write_atom(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        return write_float(float(value))
    if isinstance(value, list):
        return f"[{','.join(map(write_value, value))}]"
    if isinstance(value, tuple) and len(value) > 1:
        return f"({','.join(map(write_value, value))})"
    if isinstance(value, Term) and isinstance(value.name, str):
        arguments = ",".join(map(write_value, value.arguments))
        return write_atom(value.name) + (f"({arguments})" if arguments else "")
    raise InputError(f"{value!r} has no Prolog term; use str, int, float, bool, list, Term or a tuple of two or more")


def write_fact(fact: object) -> str:
    if isinstance(fact, (tuple, list)) and fact and isinstance(fact[0], str):
        fact = Term(*fact)
    if not isinstance(fact, Term):
        raise InputError(f"a fact is a tuple that starts with a name, such as ('parent', 'ada', 'ben'), not {fact!r}")
    if fact.name in _RESERVED:
        raise InputError(f"{fact.name!r} means something else to Prolog, so it cannot name a fact")
    return write_value(fact)


def _each_fact(facts: Facts, source: str) -> Iterable[object]:
    if isinstance(facts, (str, bytes)) or not isinstance(facts, Iterable):
        raise InputError(f"{source}: expected facts, such as [('parent', 'ada', 'ben')], not {facts!r}", source)
    if not isinstance(facts, Mapping):
        yield from facts
        return
    for name, rows in facts.items():
        if isinstance(rows, (str, bytes)) or not isinstance(rows, Iterable):
            raise InputError(f"{source}: expected the rows of {name!r}, not {rows!r}", source)
        yield from ((name, *row) if isinstance(row, (tuple, list)) else (name, row) for row in rows)


def write_facts(facts: Facts, source: str, label: str = "", first_line: int = 1) -> list[str]:
    """One line for each fact, so that an error's line is the fact's position. `label` wraps each, as `pos` does."""
    lines = []
    for line, fact in enumerate(_each_fact(facts, source), first_line):
        try:
            text = write_fact(fact)
        except InputError as error:
            raise InputError(f"{source}:{line}: {error}", source, line) from None
        lines.append(f"{label}({text})." if label else f"{text}.")
    return lines
