from django.urls import include, path

urlpatterns = [
    path("", include("riskcalc.eventtrees.urls")),
    path("", include("riskcalc.fmeca.urls")),
    path("", include("riskcalc.forecasts.urls")),
    path("", include("riskcalc.societal.urls")),
    path("", include("riskcalc.studies.urls")),
]
