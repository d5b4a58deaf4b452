from django.urls import path

from reliability.life import views

urlpatterns = [
    path("life-data/import/", views.upload, {"key": "life_data"}, name="life_data_upload"),
    path("operating-logs/import/", views.upload, {"key": "operating_log"}, name="operating_log_upload"),
    path("operating-logs/<int:pk>/fit/", views.fit_log, name="operating_log_fit"),
]
