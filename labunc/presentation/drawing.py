"""A small SVG canvas. ElementTree does the escaping."""

from collections.abc import Iterable
from xml.etree import ElementTree

from labunc.metrology.schema import UNPRINTABLE

INK, FAINT = "#1f2933", "#dfe3e8"
FONTS = "Libertinus Serif, system-ui, Segoe UI, Helvetica, Arial, sans-serif"


def text_width(text: str, size: float) -> float:
    """A generous estimate; the font is not at hand."""
    return 0.64 * size * len(text)


class Canvas:
    def __init__(self, width: float, height: float) -> None:
        size = {"width": f"{width:.0f}", "height": f"{height:.0f}", "viewBox": f"0 0 {width:.0f} {height:.0f}"}
        self._root = ElementTree.Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "font-family": FONTS, **size})

    def shape(self, tag: str, **attributes: float | str) -> ElementTree.Element:
        spelt = {key.replace("_", "-"): v if isinstance(v, str) else f"{v:.2f}" for key, v in attributes.items()}
        return ElementTree.SubElement(self._root, tag, spelt)

    def line(
        self, points: Iterable[tuple[float, float] | None], colour: str, width: float = 1, dashed: bool = False
    ) -> None:
        """None lifts the pen."""
        moves, lifted = [], True
        for point in points:
            if point:
                moves.append(f"{'M' if lifted else 'L'}{point[0]:.2f} {point[1]:.2f}")
            lifted = point is None
        dashes = "6 4" if dashed else "none"
        self.shape("path", d="".join(moves), fill="none", stroke=colour, stroke_width=width, stroke_dasharray=dashes)

    def text(self, x: float, y: float, text: str, anchor: str = "middle", size: float = 12, **style: str) -> None:
        """`y` is the middle of the letters."""
        element = self.shape(
            "text", x=x, y=y + 0.33 * size, text_anchor=anchor, font_size=size, **{"fill": INK, **style}
        )
        element.text = UNPRINTABLE.sub(" ", text)

    def __str__(self) -> str:
        return ElementTree.tostring(self._root, encoding="unicode")
