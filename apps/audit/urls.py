from django.urls import path

from apps.audit import views

urlpatterns = [
    path("", views.event_list, name="audit"),
    path("verify/", views.verify, name="audit_verify"),
    path("<int:number>/", views.event_detail, name="audit_event"),
]
