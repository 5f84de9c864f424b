"""An item's certificates over time."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.certificates.models import Certificate
from labunc.presentation.charts import Axis, Chart, Colour, Line, Points, Series
from labunc.presentation.figures import as_given, figure, plain, size_text, titled, with_unit
from labunc.presentation.sections import Block, Row, Table, stated_facts

DAYS_IN_A_YEAR = 365.25


def stated_uncertainty(figures: dict[str, Any]) -> str:
    size = size_text(figures["U"], figures.get("unit")) if "U" in figures else _("from its calibration points")
    coverage = f"k = {plain(figures['k'])}" if "k" in figures else f"p = {plain(100 * figures['probability'])} %"
    return f"{size}, {coverage}" + (f", ν = {plain(figures['dof'])}" if "dof" in figures else "")


def certificate_blocks(certificate: Certificate) -> list[Block]:
    figures = certificate.basis.content
    unit, ends = figures.get("unit"), figures.get("range")
    blocks = stated_facts(
        (_("Issued by"), certificate.issuer),
        (
            _("Valid"),
            _("from %(issued)s to %(expires)s") % {"issued": certificate.issued_on, "expires": certificate.expires_on},
        ),
        (_("Traceable to"), certificate.traceability),
        (_("Certified value"), with_unit(plain(figures["value"]), unit) if "value" in figures else None),
        ("U", stated_uncertainty(figures)),
        (
            _("Calibrated range"),
            ends and with_unit(" to ".join("…" if end is None else plain(end) for end in ends), unit),
        ),
    )
    if points := figures.get("calibration"):
        rows: list[Row] = [[as_given(point.get(key, 0)) for key in ("reading", "correction", "U")] for point in points]
        blocks.append(Table([titled(_("Reading"), unit), _("Correction"), "U"], rows))
    return blocks


def drift(certificates: Sequence[Certificate]) -> list[Block]:
    """Of the correction at each reading that two certificates or more have, or of a certified value."""
    counted = sorted((c for c in certificates if c.basis.ended != "withdrawn"), key=lambda c: c.issued_on)
    unit = counted[-1].basis.content.get("unit") if counted else None
    counted = [c for c in counted if c.basis.content.get("unit") == unit]
    tracks: dict[str, list[tuple[int, float]]] = {}
    for position, certificate in enumerate(counted):
        figures = certificate.basis.content
        found = {
            _("Correction at %s") % with_unit(plain(p["reading"]), unit): p.get("correction", 0)
            for p in figures.get("calibration", [])
        }
        for name, value in (found or ({_("Certified value"): figures["value"]} if "value" in figures else {})).items():
            tracks.setdefault(name, []).append((position, value))
    tracks = {
        name: track
        for name, track in tracks.items()
        if counted[track[-1][0]].issued_on > counted[track[0][0]].issued_on
    }
    if not tracks:
        return []
    rows: list[Row] = []
    for name, track in tracks.items():
        (first, start), (last, end) = track[0], track[-1]
        years = (counted[last].issued_on - counted[first].issued_on).days / DAYS_IN_A_YEAR
        rows.append([name, as_given(start), as_given(end), figure((end - start) / years, 2)])
    series: list[Series] = []
    for (name, track), colour in zip(list(tracks.items())[:: len(tracks) // len(Colour) + 1], Colour, strict=False):
        x, y = [float(position) for position, _value in track], [value for _position, value in track]
        series += [Line(name, x, y, colour), Points("", x, y, colour)]
    chart = Chart(
        _("Drift, from one certificate to the next."),
        series,
        Axis(_("Issued on"), [str(c.issued_on) for c in counted]),
        Axis(unit or ""),
    )
    return [chart, Table([_("Of"), _("First"), _("Latest"), titled(_("Change in a year"), unit)], rows)]
