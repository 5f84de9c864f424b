from django.urls import path

from apps.home import views

urlpatterns = [
    path("", views.home, name="home"),
    path("search/", views.search, name="search"),
    path("in-force/", views.in_force_on, name="in_force"),
]
