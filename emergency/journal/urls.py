from django.urls import path

from emergency.journal import views

urlpatterns = [
    *(
        path(f"emergency/accidents/<int:pk>/{part}/", views.edit_part, {"part": part}, f"accident_{part}")
        for part in views.PARTS
    ),
    path("emergency/accidents/forecast/", views.overview, name="accident_forecast"),
    path("emergency/accidents/forecast/new/", views.forecast, name="accident_forecast_add"),
    path("emergency/accidents/forecast/start/", views.start, name="accident_start"),
]
