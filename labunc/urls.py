from django.urls import include, path

urlpatterns = [
    path("", include("apps.home.urls")),
    path("", include("apps.accounts.urls")),
    path("audit/", include("apps.audit.urls")),
    path("", include("apps.jobs.urls")),
    path("studies/", include("apps.studies.urls")),
    path("methods/", include("apps.methods.urls")),
    path("equipment/", include("apps.certificates.urls")),
    path("budgets/", include("apps.budgets.urls")),
    path("decisions/", include("apps.conformity.urls")),
    path("rounds/", include("apps.proficiency.urls")),
    path("campaigns/", include("apps.sampling.urls")),
    path("reports/", include("apps.reports.urls")),
    path("proof/", include("apps.proof.urls")),
    path("", include("apps.api.urls")),
    path("manual/", include("apps.manual.urls")),
]
