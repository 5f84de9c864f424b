from django.urls import path

from apps.reports import views

urlpatterns = [
    path("<int:study>/<int:number>/report.pdf", views.pdf, name="report"),
    path("<int:study>/<int:number>/make/", views.make_pdf, name="report_make"),
]
