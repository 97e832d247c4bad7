"""A stored job as the API shows it."""

from wastebank.schemas import Job
from worker.store import records


def view(job: records.Job) -> Job:
    return Job.model_validate({**vars(job), "progress": job})
