from celery import Celery

app = Celery("labunc", include=["apps.jobs.runner"])
app.config_from_object("django.conf:settings", namespace="CELERY")
