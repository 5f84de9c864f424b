"""Refusals: what is wrong with a study, and where."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from typing import Any, Self

MAX_PROBLEMS_IN_MESSAGE = 20


@dataclass(frozen=True)
class Problem:
    field: str
    message: str


class StudyError(ValueError):
    """The study is refused. `field` is the first place at fault; `problems` holds all that were found."""

    def __init__(self, field: str, message: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(field, message, problems)
        self.field = field
        self.message = message
        self.problems = list(problems) or [Problem(field, message)]

    @classmethod
    def of(cls, problems: Sequence[Problem]) -> Self:
        messages = [problem.message for problem in problems[:MAX_PROBLEMS_IN_MESSAGE]]
        if len(problems) > len(messages):
            messages.append(f"There are {len(problems) - len(messages)} more problems.")
        return cls(problems[0].field, "\n".join(messages), problems)

    def __str__(self) -> str:
        return self.message

    def to_json(self) -> dict[str, Any]:
        error: dict[str, Any] = {"field": self.field, "message": self.message}
        if len(self.problems) > 1:
            error["problems"] = [asdict(problem) for problem in self.problems]
        return {"error": error}


class Problems:
    """Gathers independent refusals, so that the user sees them all at once."""

    def __init__(self) -> None:
        self.found: list[Problem] = []

    def add(self, field: str, message: str) -> None:
        self.found.append(Problem(field, message))

    @contextmanager
    def gather(self) -> Iterator[None]:
        try:
            yield
        except StudyError as error:
            self.found.extend(error.problems)

    def refuse_if_any(self) -> None:
        if self.found:
            raise StudyError.of(self.found)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing if no choice is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    near = get_close_matches(word.lower(), by_lower_case, n=1)
    return f" Did you mean {by_lower_case[near[0]]}?" if near else ""


def listing(words: Iterable[str], most: int = 6) -> str:
    """Words as a sentence lists them: "a, b and c"."""
    items = list(words)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
