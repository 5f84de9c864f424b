from django.urls import path

from apps.conformity import views

urlpatterns = [
    path("", views.decision_log, name="decisions"),
    path("specifications/", views.specification_list, name="specifications"),
    path("specifications/new/", views.specification_edit, name="specification_new"),
    path("specifications/table/", views.requirements_table, name="specification_table"),
    path("specifications/version/<slug:token>/", views.specification_version, name="specification_version"),
    path("specifications/<int:pk>/", views.specification, name="specification"),
    path("specifications/<int:pk>/limits.pdf", views.specification_pdf, name="specification_pdf"),
    path("specifications/<int:pk>/edit/", views.specification_edit, name="specification_edit"),
    path("specifications/<int:pk>/confirm/", views.specification_confirm, name="specification_confirm"),
    path("specifications/<int:pk>/withdraw/", views.specification_retire, name="specification_retire"),
    path("rules/", views.rule_list, name="rules"),
    path("rules/new/", views.rule_new, name="rule_new"),
    path("rules/<int:pk>/withdraw/", views.rule_retire, name="rule_retire"),
]
