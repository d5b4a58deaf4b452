from django.urls import include, path

urlpatterns = [
    path("", include(f"emergency.{subject}.urls")) for subject in ("planning", "readiness", "journal")
]
