from django.urls import path

from apps.proficiency import views

urlpatterns = [
    path("", views.round_list, name="rounds"),
    path("new/", views.round_edit, name="round_new"),
    path("<int:pk>/", views.round_detail, name="round"),
    path("<int:pk>/edit/", views.round_edit, name="round_edit"),
]
