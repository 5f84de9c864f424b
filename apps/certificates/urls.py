from django.urls import path

from apps.certificates import views

urlpatterns = [
    path("", views.equipment_list, name="equipment_list"),
    path("new/", views.equipment_edit, name="equipment_new"),
    path("import/", views.equipment_import, name="equipment_import"),
    path("import/table/", views.equipment_table, name="equipment_table"),
    path("<int:pk>/", views.equipment, name="equipment"),
    path("<int:pk>/edit/", views.equipment_edit, name="equipment_edit"),
    path("<int:pk>/certificate/", views.certificate_new, name="certificate_new"),
    path("certificates/points/", views.points_table, name="certificate_points"),
    path("certificates/<int:pk>/withdraw/", views.certificate_withdraw, name="certificate_withdraw"),
    path("certificates/<int:pk>/scan.pdf", views.certificate_scan, name="certificate_scan"),
]
