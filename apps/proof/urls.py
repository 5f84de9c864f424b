from django.urls import path

from apps.proof import views

urlpatterns = [
    path("reproduce/<int:study>/<int:number>/", views.reproduction, name="reproduction"),
    path("validation/", views.validations, name="validations"),
    path("validation/<int:pk>/report.pdf", views.validation_pdf, name="validation_pdf"),
    path("pack/", views.pack, name="pack"),
    path("pdf/", views.check_pdf, name="check_pdf"),
]
