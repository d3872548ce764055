"""The search."""
from musper.popper_base import Solution, learn_solution, solution_of

__all__ = ["Solution", "learn_solution", "popper", "solution_of"]

popper = learn_solution
