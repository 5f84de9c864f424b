"""A traceability chain: what a record rests on, from left to right."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

from labunc.presentation.charts import Colour
from labunc.presentation.drawing import Canvas
from labunc.presentation.sections import Diagram

WIDTH, HEIGHT, ACROSS, DOWN, TEXT = 230, 58, 46, 12, 12
LETTERS = 30  # in a line


@dataclass(frozen=True)
class Box:
    label: str
    lapse: str = ""


def chain_diagram(boxes: Mapping[str, Box], arrows: Sequence[tuple[str, str]]) -> Diagram:
    """Each arrow goes from a record to one that rests on it."""
    users = {key: [user for source, user in arrows if source == key] for key in boxes}
    depth: dict[str, int] = {}
    for key in TopologicalSorter(users).static_order():
        depth[key] = max((depth[user] + 1 for user in users[key]), default=0)
    columns = [[key for key in boxes if depth[key] == level] for level in range(max(depth.values()), -1, -1)]
    tallest = max(map(len, columns))
    corners = {
        key: (2 + across * (WIDTH + ACROSS), 2 + (down + (tallest - len(column)) / 2) * (HEIGHT + DOWN))
        for across, column in enumerate(columns)
        for down, key in enumerate(column)
    }
    canvas = Canvas(len(columns) * (WIDTH + ACROSS) - ACROSS + 4, tallest * (HEIGHT + DOWN) - DOWN + 4)
    for source, user in arrows:
        (x0, y0), (x1, y1) = ((x, y + HEIGHT / 2) for x, y in (corners[source], corners[user]))
        canvas.line(
            [(x0 + WIDTH, y0), (x1 - 12, y1), (x1, y1), None, (x1 - 7, y1 - 4), (x1, y1), (x1 - 7, y1 + 4)],
            Colour.MUTED,
            1.2,
        )
    for key, (x, y) in corners.items():
        box = boxes[key]
        colour = Colour.BAD if box.lapse else Colour.ACCENT
        canvas.shape(
            "rect", x=x, y=y, width=WIDTH, height=HEIGHT, rx=4, fill="#fff" if users[key] else "#eef4fb", stroke=colour
        )
        lines = textwrap.wrap(box.label, LETTERS, max_lines=2 if box.lapse else 3, placeholder="…")
        for number, line in enumerate(lines):
            canvas.text(x + 8, y + 14 + 15 * number, line, "start", TEXT)
        canvas.text(x + 8, y + 44, box.lapse, "start", TEXT, fill=colour, font_weight="bold")
    return Diagram("The traceability chain. Each arrow leads from a record to one that rests on it.", str(canvas))
