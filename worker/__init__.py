"""The job store, the RQ tasks and the supervision of processes."""
