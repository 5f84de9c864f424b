"""How a long calculation tells its caller where it is."""

from collections.abc import Callable

# Called between blocks of work with the fraction done and the stage's name. Raising from it stops the calculation.
Progress = Callable[[float, str], None]


def silent(fraction: float, stage: str) -> None:
    """The progress of a calculation that nobody watches."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """The progress of a stage that fills one stretch of the whole."""
    return lambda fraction, stage: progress(start + (end - start) * fraction, stage)
