from celery import shared_task

from core.services import jobs


@shared_task
def run_job(job_id: str) -> None:
    jobs.run(job_id)


@shared_task
def sweep() -> None:
    jobs.sweep()
