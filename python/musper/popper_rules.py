"""Programs as Popper's callers hold them: sets of (head, body), with whole numbers for variables."""
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

T = TypeVar("T")
_TOKEN = re.compile(r"""'(?:[^'\\]|\\x[0-9a-fA-F]+\\|\\.|'')*'|"(?:[^"\\]|\\x[0-9a-fA-F]+\\|\\.|"")*"|\w+|.""", re.S)
_VARIABLE = re.compile(r"V\d+")
_NEGATION = "\\+ "


class Literal(NamedTuple):
    """`colour(V0,red)` is `Literal("colour", (0, "red"))`: what is no variable stays Prolog text.

    A negated literal's predicate starts with `\\+ `. That of `V1 >= 2` is `>=`.
    """

    predicate: str
    arguments: tuple[int | str, ...]


Rule = tuple[Literal, Iterable[Literal]]
# For each predicate's name and arity, the positions of its inputs.
Directions = Mapping[tuple[str, int], Iterable[int]]


class Ordered(frozenset[T]):
    """A frozenset, as Popper's programs and bodies are, which keeps the order in which Prolog should run it."""

    _order: tuple[T, ...]

    def __new__(cls, members: Iterable[T]) -> "Ordered[T]":
        order = tuple(dict.fromkeys(members))
        self = frozenset.__new__(cls, order)
        self._order = order
        return self

    def __iter__(self) -> Iterator[T]:
        return iter(self._order)

    def __getitem__(self, position: int) -> T:
        return self._order[position]

    def __reduce__(self) -> tuple[object, ...]:
        return Ordered, (self._order,)


def _has_order(members: object) -> bool:
    return isinstance(members, Ordered) or not isinstance(members, (set, frozenset))


def _split(text: str, separator: str) -> list[str]:
    """At each separator that is outside quotes and brackets."""
    parts, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token == separator and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    return parts


def _read_arguments(texts: Iterable[str]) -> tuple[int | str, ...]:
    return tuple(int(text[1:]) if _VARIABLE.fullmatch(text) else text for text in texts)


def _read_literal(text: str) -> Literal:
    if text.startswith(_NEGATION):
        inner = _read_literal(text.removeprefix(_NEGATION))
        return Literal(_NEGATION + inner.predicate, inner.arguments)
    words = _split(text, " ")
    if len(words) >= 3:
        return Literal(words[1], _read_arguments([words[0], " ".join(words[2:])]))
    tokens = _TOKEN.findall(text)
    if "(" not in tokens:
        return Literal(text, ())
    opening = tokens.index("(")
    return Literal("".join(tokens[:opening]), _read_arguments(_split("".join(tokens[opening + 1:-1]), ",")))


def read_program(rules: Iterable[str]) -> Ordered[Rule]:
    """From rules as musper prints them."""
    def read(rule: str) -> Rule:
        head, *words = _split(rule.removesuffix("."), " ")
        body = _split(" ".join(words), ",") if words else []
        return _read_literal(head.removesuffix(":-")), Ordered(map(_read_literal, body))

    return Ordered(map(read, rules))


def _variables(literal: Literal, positions: Iterable[int] | None = None) -> set[int]:
    arguments = literal.arguments if positions is None else [literal.arguments[at] for at in positions]
    tokens = [token for text in arguments if isinstance(text, str) for token in _TOKEN.findall(text)]
    return {value for value in (*arguments, *_read_arguments(tokens)) if isinstance(value, int)}


def order_rule(rule: Rule, directions: Directions | None = None) -> tuple[Literal, tuple[Literal, ...]]:
    """A body that has an order keeps it, as every learned one does. In a plain set, each literal comes once its
    inputs are bound, tests first and recursive calls last."""
    head, body = rule
    if _has_order(body):
        return head, tuple(body)
    known = directions or {}

    def inputs(literal: Literal) -> set[int]:
        if not literal.predicate[0].isalpha() and literal.predicate[0] != "'":
            return _variables(literal)
        if literal.predicate == "is":
            return _variables(literal, [1])
        return _variables(literal, known.get((literal.predicate, len(literal.arguments)), []))

    def rank(literal: Literal) -> tuple[int, bool, int, str]:
        free = _variables(literal) - bound
        first_bound = next((at for at, value in enumerate(literal.arguments) if value not in free), 99)
        return len(inputs(literal) - bound), literal.predicate == head.predicate, bool(free) + first_bound, str(literal)

    bound = _variables(head, known.get((head.predicate, len(head.arguments))))
    left, ordered = set(body), []
    while left:
        ordered.append(min(left, key=rank))
        left.remove(ordered[-1])
        bound |= _variables(ordered[-1])
    return head, tuple(ordered)


def order_prog(prog: Iterable[Rule]) -> list[Rule]:
    """Rules that have an order keep it. In a plain set, each predicate's rules come together, base rules first."""
    def rank(rule: Rule) -> tuple[str, bool, int, str]:
        head, body = order_rule(rule)
        return head.predicate, any(literal.predicate == head.predicate for literal in body), len(body), str(body)

    return list(prog) if _has_order(prog) else sorted(prog, key=rank)


def format_literal(literal: Literal) -> str:
    name, values = literal
    texts = [f"V{value}" if isinstance(value, int) else value for value in values]
    if name in (">=", "=<", "is") and len(texts) == 2:
        return f" {name} ".join(texts)
    return f"{name}({','.join(texts)})" if texts else name


def format_rule(rule: Rule, directions: Directions | None = None) -> str:
    head, body = order_rule(rule, directions)
    return format_literal(head) + (f":- {','.join(map(format_literal, body))}." if body else ".")


def format_prog(prog: Iterable[Rule], directions: Directions | None = None) -> str:
    return "\n".join(format_rule(rule, directions) for rule in order_prog(prog))


def calc_rule_size(rule: Rule) -> int:
    return 1 + len(list(rule[1]))


def calc_prog_size(prog: Iterable[Rule]) -> int:
    return sum(map(calc_rule_size, prog))


def mdl_score(fn: int, fp: int, size: int) -> int:
    return fn + fp + size


def rule_is_recursive(rule: Rule) -> bool:
    head, body = rule
    return any(literal.predicate == head.predicate for literal in body)


def rule_is_invented(rule: Rule) -> bool:
    return rule[0].predicate.startswith("inv")


def prog_is_recursive(prog: Iterable[Rule]) -> bool:
    return any(map(rule_is_recursive, prog))


def prog_has_invention(prog: Iterable[Rule]) -> bool:
    return any(map(rule_is_invented, prog))
