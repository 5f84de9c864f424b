from functools import partial
from operator import attrgetter
from typing import Any

import django_filters
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import SignedInRequest
from apps.certificates import forms, history, services
from apps.certificates.importing import import_equipment
from apps.certificates.models import Certificate, Equipment
from apps.certificates.tables import EQUIPMENT, POINTS
from apps.common.access import for_managers, for_readers
from apps.common.downloads import download
from apps.common.lists import Columns, DayFilter, SearchFilters, list_page
from apps.common.records import form_page, reason_page
from apps.common.table_dialog import table_view
from apps.studies import links

points_table, equipment_table = for_managers(table_view(POINTS)), for_managers(table_view(EQUIPMENT))


class EquipmentFilters(SearchFilters):
    searched = ("code", "name", "maker", "serial", "location", "current__number", "current__issuer")
    sort = django_filters.ChoiceFilter(label=_("Type"), choices=Equipment.Sort.choices, empty_label=_("Any"))
    expires_by = DayFilter("current__expires_on", "lte", label=_("Expires by"))


@for_readers
def equipment_list(request: HttpRequest) -> HttpResponse:
    columns: Columns = {
        **{name: attrgetter(name) for name in ("code", "name", "sort", "maker", "serial", "location", "is_retired")},
        "certificate": lambda item: item.current and item.current.number,
        "valid until": lambda item: item.current and item.current.expires_on,
    }
    filters = EquipmentFilters(request.GET, Equipment.objects.select_related("current__basis"))
    return list_page(request, "certificates/list.html", filters, export="equipment", columns=columns)


@for_readers
def equipment(request: HttpRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(Equipment, pk=pk)
    certificates = list(item.certificates.select_related("basis"))
    context = {
        "item": item,
        "certificates": [(certificate, history.certificate_blocks(certificate)) for certificate in certificates],
        "drift": history.drift(certificates),
        "used_by": links.used_by(item.family),
    }
    return render(request, "certificates/equipment.html", context)


@for_managers
def equipment_edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    item = get_object_or_404(Equipment, pk=pk) if pk else Equipment()
    return form_page(
        request,
        forms.EquipmentForm,
        lambda form: services.save_equipment(form.instance, by=request.user),
        options={"instance": item},
        title=str(item) if pk else _("New instrument or reference material"),
        back=item if pk else "equipment_list",
    )


@for_managers
def equipment_import(request: SignedInRequest) -> HttpResponse:
    def save(form: Any) -> None:
        import_equipment(form.cleaned_data["rows"]["equipment"], by=request.user)

    intro = _(
        "A code and a name are enough. An item's present certificate can come with it. If any row is wrong, "
        "none is imported."
    )
    return form_page(
        request,
        forms.ImportForm,
        save,
        title=_("Import equipment"),
        intro=intro,
        button=_("Import"),
        back="equipment_list",
        done=_("The equipment is imported."),
        is_wide=True,
    )


@for_managers
def certificate_new(request: SignedInRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(Equipment, pk=pk)

    def save(form: Any) -> Equipment:
        data = form.cleaned_data
        return services.enter_certificate(
            form.instance, form.figures(), by=request.user, scan=data["pdf"], replaces=data["replaces"]
        ).equipment

    before = item.current
    usual = (
        {"issuer": before.issuer, "traceability": before.traceability, "unit": before.basis.content.get("unit")}
        if before
        else {}
    )
    options = {"instance": Certificate(equipment=item), "initial": usual}
    return form_page(
        request, forms.CertificateForm, save, options=options, title=_("New certificate for %s") % item, back=item
    )


@for_managers
def certificate_withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    return reason_page(
        request,
        partial(services.withdraw_certificate, certificate),
        title=_("Withdraw %s") % certificate,
        intro=_("It stays on record, and whatever rests on it becomes out of date."),
        button=_("Withdraw"),
        back=certificate.equipment,
    )


@for_readers
def certificate_scan(request: HttpRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    if not certificate.scan:
        raise Http404
    return download(certificate.scan.read(), f"{certificate.equipment.code} {certificate.number}.pdf")
