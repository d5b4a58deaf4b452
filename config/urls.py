from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from core import plugins
from core.api import routes as core_routes
from core.ledgers import ledgers
from core.ledgers.views import routes as ledger_routes
from core.models import analysis_kinds
from core.views.analyses import routes as analysis_routes

router = SimpleRouter()
for module in (core_routes, *plugins.modules("api.routes")):
    for prefix, viewset in module.ROUTES.items():
        router.register(prefix, viewset, basename=f"api-{prefix}")

urlpatterns = [
    path("api/v1/", include(router.urls)),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="api_schema"),
    path("api/v1/docs/", SpectacularSwaggerSplitView.as_view(url_name="api_schema"), name="api_docs"),
    path("", include("core.urls")),
    *(route for ledger in ledgers().values() for route in ledger_routes(ledger)),
    *(route for kind in analysis_kinds().values() for route in analysis_routes(kind)),
    *(path("", include(module)) for module in plugins.modules("urls")),
]

handler400 = "core.guards.requests.bad_request"
handler403 = "core.views.system.forbidden"
handler404 = "core.views.system.not_found"
handler500 = "core.views.system.server_error"
