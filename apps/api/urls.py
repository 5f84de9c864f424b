from django.urls import path

from apps.api import root, views

urlpatterns = [
    path("tokens/", views.token_list, name="tokens"),
    path("tokens/<int:pk>/revoke/", views.token_revoke, name="token_revoke"),
    path("api/v1/", root.open_to_tokens()),
    path("api/<path:rest>", root.no_route, name="api_no_route"),
]
