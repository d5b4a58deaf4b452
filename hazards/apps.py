from django.apps import AppConfig


class HazardsConfig(AppConfig):
    name = "hazards"

    def ready(self) -> None:
        from core.plugins import database_ready
        from core.services.units import organisation_created
        from hazards.services import methods

        organisation_created.connect(methods.add_presets)
        database_ready.connect(methods.add_new_presets)
