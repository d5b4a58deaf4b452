from django.urls import include, path

from reliability.views import components

urlpatterns = [
    path("", include("reliability.blocks.urls")),
    path("", include("reliability.markov.urls")),
    path("", include("reliability.life.urls")),
    path("components/", components.component_list, name="components"),
    path("components/new/", components.component_edit, name="component_add"),
    path("components/import/", components.component_import, name="component_import"),
    path("components/report/", components.component_report, name="component_report"),
    path("components/for-analysis/<int:pk>/", components.component_picker, name="component_picker"),
    path("components/<int:pk>/", components.component_page, name="component"),
    path("components/<int:pk>/edit/", components.component_edit, name="component_edit"),
]
