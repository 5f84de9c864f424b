from django.urls import path

from apps.reports import views

urlpatterns = [
    path("<int:study>/<int:number>/report.pdf", views.pdf, name="report"),
    path("<int:study>/<int:number>/make/", views.make_pdf, name="report_make"),
    path("method/<int:pk>/", views.method_report, name="method_report"),
    path("method/<int:pk>/approve/", views.method_report_approve, name="method_report_approve"),
    path("method/<int:pk>/<int:edition>/report.pdf", views.method_pdf, name="method_pdf"),
    path("scope.pdf", views.scope_pdf, name="scope_pdf"),
    path("results.xlsx", views.results_workbook, name="results_workbook"),
]
