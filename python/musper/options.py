"""Checks on keyword arguments, so that a bad one is refused by its name."""
import math
import numbers
import re

from .errors import InputError


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) < 2**31:
        raise InputError(f"{name} must be a whole number from {least} to {2**31 - 1}, not {value!r}")
    return int(value)


def bound(name: str, value: object) -> int | None:
    return None if value is None else whole_number(name, value, 1)


def number(name: str, value: object, least: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= least:
        raise InputError(f"{name} must be a number of at least {least}, not {value!r}")
    return float(value)


def memory_bytes(size: float | str | None) -> int:
    """0 stands for most of the machine's memory."""
    if size is None:
        return 0
    found = re.fullmatch(r"(\d+\.?\d*)(?:([KMGT])(?:I?B)?)?", str(size).upper())
    if not found or float(found[1]) == 0:
        raise InputError(f"memory_limit takes megabytes, or a size such as '500M' or '2G', not {size!r}")
    return math.ceil(min(float(found[1]) * math.pow(1024, "KMGT".index(found[2] or "M") + 1), 1e18))
