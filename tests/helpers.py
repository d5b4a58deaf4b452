import io

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile

from core.models import Job
from core.services import jobs


def run_last_job():
    """Inside a test's transaction nothing commits, so the queue never hears of a job."""
    job = Job.objects.latest("created_at")
    jobs.run(str(job.pk))
    job.refresh_from_db()
    return job


def report(client, url):
    """Order a report as a user would, and return the file's bytes."""
    assert client.post(url).status_code in (202, 302)
    job = run_last_job()
    assert job.status == "done", job.error
    with job.file.open("rb") as file:
        return file.read()


def cells(content, sheet=0):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return [list(line) for line in book.worksheets[sheet].iter_rows(values_only=True)]


def text_of(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return "\n".join(
        str(v) for sheet in book for line in sheet.iter_rows(values_only=True) for v in line if v
    )


def csv(*lines):
    return "\n".join(lines).encode()


def upload(*lines, name="file.csv"):
    return SimpleUploadedFile(name, csv(*lines))
