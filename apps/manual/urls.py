from django.urls import path

from apps.manual import views

urlpatterns = [
    path("<slug:name>/", views.page, name="manual"),
    path("images/<slug:name>.png", views.picture, name="manual_picture"),
]
