from django.urls import path

from reliability.blocks import api, views

urlpatterns = [
    path("block-diagrams/<int:pk>/runs/<int:run>/working/", views.working, name="block_diagram_working"),
    path("analyses/<int:pk>/convert/", views.convert, name="analysis_convert"),
    path(
        "api/v1/analyses/<int:pk>/convert/",
        api.Conversion.as_view({"post": "convert"}),
        name="api-analyses-convert",
    ),
]
