"""A stored job as the API shows it."""

from app.schemas import Job
from worker import records


def view(job: records.Job) -> Job:
    return Job.model_validate({**vars(job), "progress": job})
