"""Draw a presenter's blocks on a page."""

import base64
import json

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from labunc.presentation.charts import Chart
from labunc.presentation.sections import Grid, Table
from labunc.presentation.typesetting import Layout
from labunc.presentation.writers.plotly_figure import plotly_figure

register = template.Library()

MAX_TABLE_ROWS = 600
MARKUP = {
    "row": "<mrow>{parts}</mrow>",
    "name": '<mi class="quantity">{text}</mi>',
    "word": '<mi mathvariant="normal">{text}</mi>',
    "number": "<mn>{text}</mn>",
    "operator": '<mo form="infix">{text}</mo>',
    "sign": '<mo form="prefix">{text}</mo>',
    "fraction": "<mfrac>{parts}</mfrac>",
    "sub": "<msub>{parts}</msub>",
    "sup": "<msup>{parts}</msup>",
    "root": "<msqrt>{parts}</msqrt>",
    "fenced": "<mrow><mo>{open}</mo>{parts}<mo>{close}</mo></mrow>",
}


@register.filter
def mathml(layout: Layout) -> SafeString:
    parts = format_html_join("", "{}", ((mathml(part),) for part in layout.parts))
    return format_html(MARKUP[layout.box], text=layout.text, parts=parts, open=layout.text[:1], close=layout.text[1:])


@register.filter
def figure_json(chart: Chart) -> str:
    return json.dumps(plotly_figure(chart), allow_nan=False, separators=(",", ":"))


@register.filter
def svg_address(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


@register.filter
def grid(table: Table) -> Grid:
    return table.laid_out(MAX_TABLE_ROWS)
