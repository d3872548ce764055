"""What musper raises and warns of."""
from .results import Result


class InputError(ValueError):
    """A bad task, program or option. The message reads "file:line: cause".

    `file` is empty if no file is at fault, and `line` is 0 if no one line is.
    """

    def __init__(self, message: str, file: str = "", line: int = 0) -> None:
        super().__init__(message)
        self.file = file
        self.line = line


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `result` has the best program so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type["Interrupted"], tuple[Result]]:
        return Interrupted, (self.result,)


class TaskWarning(UserWarning):
    """Something in a task that is likely a mistake."""


class Cancelled(Exception):
    """Work that has no partial result was stopped. It never leaves the package."""
