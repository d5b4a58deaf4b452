from celery import shared_task

from hazards.services import due


@shared_task
def send_digests() -> None:
    due.send_digests()
