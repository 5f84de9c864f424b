"""Which of the file's columns is which of the layout's."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from labunc.metrology.errors import listing
from labunc.tables.headers import words_of
from labunc.tables.layout import Assignment, Found, Layout
from labunc.tables.numbers import Notation, NumberError
from labunc.tables.structure import has_digit, is_number, text_of
from labunc.tables.summaries import is_summary_label


@dataclass(frozen=True)
class Match:
    layout: Layout
    assignment: Assignment
    unnamed: list[int]  # the columns that were assigned without their headings' help
    faults: list[str]


def best_match(layouts: Sequence[Layout], found: Sequence[Found]) -> Match:
    """Of those that fit, the layout that headings support best. The first wins a tie."""
    matches = [match(layout, found) for layout in layouts]
    return max(
        matches,
        key=lambda m: (not m.faults, not _repeats_names(m, found), len(m.assignment) - len(m.unnamed)),
    )


def _repeats_names(match: Match, found: Sequence[Found]) -> bool:
    """Where each row should have its own name and most do not, the table has another layout."""
    named = {column.key for column in match.layout.columns if column.sort == "name"}
    samples = [found[index].sample for index, key in match.assignment.items() if key in named]
    return bool(match.unnamed) and any(len(set(sample)) < 0.6 * len(sample) for sample in samples)


def match(layout: Layout, found: Sequence[Found]) -> Match:
    titles = {column.title: column.key for column in layout.columns if layout.is_exact}
    assignment: Assignment = {f.index: titles[f.title] for f in found if f.title in titles and f.sample}
    for column in (column for column in layout.columns if column.key not in assignment.values()):
        named = [
            f
            for f in found
            if f.index not in assignment
            and f.sample
            and (column.is_headed(f.words) or (not layout.is_exact and f.words == words_of(column.title)))
        ]
        # A column whose numbers are badly written is still taken, so that they are refused and not lost.
        fitting = [f for f in named if f.is_numeric or not column.is_numeric]
        named = fitting or [f for f in named if column.required or any(map(has_digit, f.sample))]
        assignment |= dict.fromkeys((f.index for f in (named if column.is_numeric else named[:1])), column.key)
    by_heading = set(assignment)
    (layout.complete or (lambda *arguments: by_order(layout, *arguments)))(found, assignment)
    faults = faults_of(layout, found, assignment)
    if not faults and (absent := absent_columns(layout, assignment)) and (spare := _spare_numbers(found, assignment)):
        faults.append(f"It is not clear whether {spare[0].title} is {absent[0]}.")
    return Match(layout, assignment, sorted(assignment.keys() - by_heading), faults)


def absent_columns(layout: Layout, assignment: Assignment) -> list[str]:
    """Those of a set of columns, any of which may be left out, that the file does not have."""
    return [
        c.title for c in layout.columns if layout.least_numbers and c.is_numeric and c.key not in assignment.values()
    ]


def faults_of(layout: Layout, found: Sequence[Found], assignment: Assignment) -> list[str]:
    faults = []
    for column in layout.columns:
        titles = [found[index].title for index, key in assignment.items() if key == column.key]
        if len(titles) > 1 and not column.repeats:
            faults.append(f"The columns {listing(titles)} could each be {column.title}. Keep one.")
        elif not titles and column.required and column.sort != "name":
            faults.append(f"No column was recognised as {column.title}.")
    numeric = [column for column in layout.columns if column.is_numeric]
    if sum(key in {column.key for column in numeric} for key in assignment.values()) < layout.least_numbers:
        faults.append(f"It is not clear which columns are {listing(column.title for column in numeric)}.")
    return faults


def free_columns(found: Sequence[Found], assignment: Assignment) -> list[Found]:
    return [column for column in found if column.index not in assignment and column.sample]


def _spare_numbers(found: Sequence[Found], assignment: Assignment) -> list[Found]:
    """Apart from columns such as a mean of the others."""
    return [
        f
        for f in free_columns(found, assignment)
        if f.is_numeric and not (len(f.title) > 1 and is_summary_label(f.title))
    ]


def by_order(layout: Layout, found: Sequence[Found], assignment: Assignment) -> None:
    """Unrecognised columns of numbers are taken in order, but only if there are just as many as are missing."""
    missing = [column for column in layout.columns if column.key not in assignment.values()]
    measured = [f for f in found if f.is_numeric]
    for column in (
        column for column in missing if column.sort == "name" or (column.sort == "text" and column.required)
    ):
        free = free_columns(found, assignment)
        # The first column, or the last if that counts the rows.
        for candidate in free[:1] + [
            f for f in free[-1:] if f.is_numeric or len(set(f.sample)) == len(found[0].sample)
        ]:
            others = [f for f in measured if f is not candidate]
            if not candidate.is_numeric or column.sort == "text" or (others and _numbers_the_rows(candidate, others)):
                assignment[candidate.index] = column.key
                break
    numbers = _spare_numbers(found, assignment)
    wanted = [column for column in missing if column.is_numeric and (column.required or layout.least_numbers)]
    if wanted and wanted[-1].repeats and len(numbers) > len(wanted) and _are_replicates(numbers[len(wanted) - 1 :]):
        assignment |= {f.index: wanted[min(position, len(wanted) - 1)].key for position, f in enumerate(numbers)}
    elif layout.least_numbers and len(wanted) < sum(column.is_numeric for column in layout.columns):
        return  # where some of a set have clear headings, one that has not is something else, or a mistake
    elif len(numbers) == len(wanted) or 0 < layout.least_numbers <= len(numbers) < len(wanted):
        assignment |= {column.index: target.key for column, target in zip(numbers, wanted, strict=False)}


def _are_replicates(columns: Sequence[Found]) -> bool:
    """Of about one size, as a value and its uncertainty are not."""
    notation = Notation.seen_in(text_of(value) for column in columns for value in column.sample)
    sizes = []
    for column in columns:
        try:
            sizes.append(median(abs(notation.read(text_of(value))) for value in column.sample if is_number(value)))
        except ValueError:
            return False
    return max(sizes) <= 1.5 * min(sizes)


def _numbers_the_rows(column: Found, others: Sequence[Found]) -> bool:
    """Whole numbers that count up, or that are nothing like the measured values beside them."""
    labels = [text for value in column.sample if (text := text_of(value)).isdecimal()]
    if len(labels) < 0.7 * len(column.sample):
        return False
    numbers = list(map(float, labels))
    if sum(b - a == 1 for a, b in pairwise(numbers)) > 0.7 * (len(numbers) - 1):
        return True
    notation, alike = Notation.seen_in(map(text_of, others[0].sample)), 0
    for number, value in zip(numbers, others[0].sample, strict=False):
        try:
            alike += abs(notation.read(text_of(value)) - number) <= 0.5 * number
        except NumberError:
            continue
    return alike < 0.7 * len(numbers)
