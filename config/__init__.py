"""Settings, routes, the Celery app and the `riskarta` command."""

# The subject apps. Core finds their calculations, jobs, menus and demo data through this list.
DOMAIN_APPS = ("hazards", "reliability")
