"""The command popper-ilp."""
import sys
import warnings

import musper

from .loop import learn_solution, solution_of
from .util import Settings


def main() -> int:
    """Exits as musper does: with 0 after a search, 2 for bad input and 130 after Ctrl-C."""
    settings = Settings.from_args()
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
    try:
        prog, score, stats = learn_solution(settings)
    except musper.InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except musper.Interrupted as stopped:
        prog, score, stats = solution_of(stopped.result)
    except KeyboardInterrupt:
        return 130
    if prog is None or score is None:
        print("NO SOLUTION")
    else:
        settings.print_prog_score(prog, score)
    if settings.show_stats:
        stats.show()
    return 130 if stats.result.status == "interrupted" else 0
