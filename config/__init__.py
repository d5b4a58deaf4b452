"""Settings, routes, the Celery app and the `riskarta` command."""

import os

__version__ = "0.3.0"

# Set before NumPy loads. Our matrices are small, and its idle threads spin on cores that requests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# The subject apps. Core finds their calculations, jobs, menus and demo data through this list.
DOMAIN_APPS = ("hazards", "reliability", "riskcalc", "emergency", "safetycase")
