"""Each kind's app registers its editor here. Nothing else in this app knows a particular kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from apps.common.forms import Words
from apps.studies.sheets.filling import sheet_of
from apps.studies.sheets.form import TITLE, Card, Item, Sheet, items_of
from apps.studies.sheets.reading import Reading
from labunc.metrology import StudyError
from labunc.metrology.kinds import check_study
from labunc.presentation.sections import Block


@dataclass
class Feedback:
    """What a kind shows while the user types, beyond errors and notes."""

    preview: Sequence[Block] = ()
    under: dict[str, Sequence[Block]] = field(default_factory=dict)  # by the name of the field that they follow
    lists: dict[str, list[str]] = field(default_factory=dict)  # for fields' suggestions, and for the kind's script


def no_feedback(reading: Reading, is_complete: bool) -> Feedback:
    if is_complete:
        check_study(reading.document)
    return Feedback()


@dataclass(frozen=True)
class StudyKind:
    name: str
    title: Words
    purpose: Words
    cards: Sequence[Card]
    # Is given an incomplete form too. For a complete one it must raise whatever evaluating would.
    feedback: Callable[[Reading, bool], Feedback] = no_feedback
    # Turns a document into an equivalent one that the form can hold whole.
    for_editing: Callable[[Mapping[str, Any]], Mapping[str, Any]] = dict
    first_example: str = ""
    script: str = ""

    @property
    def items(self) -> list[Item]:
        return items_of(self.cards)

    def sheet_of(self, document: Mapping[str, Any]) -> Sheet:
        return sheet_of(self.items, self.for_editing(document))

    def inspect(self, sheet: Sheet) -> tuple[Reading, Feedback]:
        """The reading's document can be evaluated if it has no errors."""
        reading = Reading(self.items, sheet)
        # A missing title need not hold up the preview.
        reading.document = {"format": 1, "kind": self.name, "title": "Untitled", **reading.document}
        try:
            return reading, self.feedback(reading, not reading.errors.keys() - {TITLE.key})
        except StudyError as error:
            reading.refuse(error)
            return reading, self.feedback(reading, False)


KINDS: dict[str, StudyKind] = {}


def register(kind: StudyKind) -> None:
    KINDS[kind.name] = kind
