from django.urls import path

from apps.jobs import views

urlpatterns = [
    path("healthz", views.healthz, name="healthz"),
    path("jobs/", views.job_list, name="jobs"),
    path("jobs/<int:pk>/progress/", views.job_progress, name="job_progress"),
    path("jobs/<int:pk>/cancel/", views.job_cancel, name="job_cancel"),
    path("jobs/<int:pk>/retry/", views.job_retry, name="job_retry"),
]
