"""The traceability chain of a revision, for its page and its PDF."""

from django.utils.translation import gettext as _

from apps.studies.models import Basis, Dependency, Revision
from labunc.presentation.chain import Box, chain_diagram
from labunc.presentation.sections import Cell, Row, Section, Table


def bases_behind(revision: Revision) -> list[Basis]:
    return list(Basis.objects.filter(dependants__revision=revision).defer("content"))


def traceability(revision: Revision) -> list[Section]:
    bases = bases_behind(revision)
    if not bases:
        return []
    tokens = {basis.revision_id: basis.token for basis in bases if basis.revision_id} | {revision.pk: ""}
    direct = Dependency.objects.filter(revision__in=list(tokens), is_direct=True).values_list("basis_id", "revision_id")
    boxes = {
        "": Box(f"{revision}, {revision.title}"),
        **{basis.token: Box(basis.label, basis.lapse()) for basis in bases},
    }
    rows: list[Row] = [
        [basis.label, str(basis.expires_on or ""), Cell(basis.lapse() or _("current"), marked=bool(basis.lapse()))]
        for basis in bases
    ]
    diagram = chain_diagram(boxes, [(token, tokens[owner]) for token, owner in direct])
    return [Section(_("Traceability"), [diagram, Table([_("Rests on"), _("Valid until"), _("State")], rows)])]
