from django.urls import path

from apps.sampling import views

urlpatterns = [path("", views.campaign_list, name="campaigns")]
