from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from apps.common.access import for_readers
from apps.manual.pages import folder, pages


@for_readers
def page(request: HttpRequest, name: str) -> HttpResponse:
    if name not in pages():
        raise Http404
    return render(request, "manual/page.html", {"shown": pages()[name], "pages": pages().values()})


@for_readers
def picture(request: HttpRequest, name: str) -> HttpResponse:
    if not (path := {path.stem: path for path in folder().glob("images/*.png")}.get(name)):
        raise Http404
    return HttpResponse(path.read_bytes(), content_type="image/png")
