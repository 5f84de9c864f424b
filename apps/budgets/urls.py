from django.urls import path

from apps.budgets import views

urlpatterns = [
    path("<int:study>/<int:number>/apply/", views.apply, name="budget_apply"),
    path("<int:study>/<int:number>/apply/table/", views.samples_table, name="budget_samples"),
]
