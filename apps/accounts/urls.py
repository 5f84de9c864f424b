from django.urls import path

from apps.accounts import recovery, two_step, views

urlpatterns = [
    path("setup/<str:token>/", views.setup, name="setup"),
    path("sign-in/", views.sign_in, name="sign_in"),
    path("sign-out/", views.sign_out, name="sign_out"),
    path("password/", views.password, name="password"),
    path("password/forgotten/", recovery.forgotten, name="forgotten"),
    path("password/new/<str:uidb64>/<str:token>/", recovery.new_password, name="new_password"),
    path("two-step/", two_step.two_step, name="two_step"),
    path("accounts/", views.account_list, name="accounts"),
    path("accounts/new/", views.account_new, name="account_new"),
    path("accounts/<int:pk>/", views.account_edit, name="account_edit"),
    path("accounts/<int:pk>/reset/", views.account_reset, name="account_reset"),
    path("laboratory/", views.laboratory, name="laboratory"),
    path("laboratory/logo.png", views.logo, name="logo"),
]
