"""The command popper-ilp."""
from musper.popper_base import main

__all__ = ["main"]
