from datetime import datetime
from typing import Any

from django import template
from django.shortcuts import resolve_url
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

register = template.Library()


@register.filter
def moment(at: datetime | None) -> str:
    return f"{timezone.localtime(at):%Y-%m-%d %H:%M}" if at else ""


@register.filter
def address_of(route_or_record: Any) -> str:
    return resolve_url(route_or_record)


@register.simple_tag
def badge(state: str, label: str) -> SafeString:
    """A state, by word as well as by colour."""
    return format_html('<span class="state state-{}">{}</span>', state, label)


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, name: str, label: str) -> SafeString:
    address, here = reverse(name), context["request"].path
    return _link(address, label, is_here=here == address or (address != "/" and here.startswith(address)))


@register.simple_tag(takes_context=True)
def tab_link(context: template.Context, name: str, label: str) -> SafeString:
    return _link(reverse(name), label, is_here=context["request"].path == reverse(name))


def _link(address: str, label: str, *, is_here: bool) -> SafeString:
    if is_here:
        return format_html('<a class="nav-link active" aria-current="page" href="{}">{}</a>', address, label)
    return format_html('<a class="nav-link" href="{}">{}</a>', address, label)
