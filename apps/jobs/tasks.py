"""The kinds of work that other apps hand to the workers."""

from collections.abc import Callable
from dataclasses import dataclass

from apps.jobs.models import Job
from labunc.metrology.progress import Progress

# Writes a task's outcome. It runs in the transaction that marks the job done, so it happens exactly once.
Store = Callable[[], None]


@dataclass(frozen=True)
class Task:
    name: str
    work: Callable[[Job, Progress], Store]  # changes nothing, since it may run more than once
    is_heavy: bool = False  # a calculation: it can be cancelled, and cannot take all of a worker's threads


TASKS: dict[str, Task] = {}
HOURLY: list[Callable[[], None]] = []  # the scheduler calls each, which must be safe to repeat


def register(task: Task) -> None:
    TASKS[task.name] = task
