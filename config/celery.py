"""The Celery app. Settings import it, so that `shared_task` finds it in every Django process."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("riskarta")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# The current app is otherwise known only to the thread that made it.
app.set_default()
