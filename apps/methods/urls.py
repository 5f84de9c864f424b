from django.urls import path

from apps.methods import views

urlpatterns = [
    path("", views.method_list, name="methods"),
    path("new/", views.method_edit, name="method_new"),
    path("<int:pk>/", views.method, name="method"),
    path("<int:pk>/edit/", views.method_edit, name="method_edit"),
    path("<int:pk>/declare/", views.method_declare, name="method_declare"),
    path("<int:pk>/attach/", views.method_attach, name="method_attach"),
]
