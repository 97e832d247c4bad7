"""A worker process, which takes jobs from the queue and runs `worker.task` on each."""
