"""Groups: jobs that are submitted, kept and deleted together, with a record of what they are for. A study is one."""

from collections.abc import Sequence

from worker.store import keys
from worker.store.jobs import JobStore, first_page, new_id
from worker.store.records import Group, Idempotency, NewJob, read_group


class GroupStore:
    def __init__(self, store: JobStore) -> None:
        self._store = store
        self._database = store.database

    def submit(
        self, owner: str, record: bytes, jobs: Sequence[NewJob], *, idempotency: Idempotency | None = None
    ) -> Group:
        """Stores the record and queues the jobs, all or none. They expire together, after the last one has ended."""
        if not jobs:
            raise ValueError("A group needs at least one job.")
        members = {new_id(): job for job in jobs}
        group = {"id": new_id(), "jobs": " ".join(members), "unfinished": str(len(members))}
        fields = {"priority": "normal", "group": group["id"]}
        stored, _ = self._store.submit_together(owner, members, fields, idempotency, group, record)
        return read_group(stored, owner)

    def get(self, owner: str, group_id: str) -> Group:
        return read_group(self._database.hashes(keys.GROUP, [group_id])[0], owner)

    def page(self, owner: str, *, limit: int = 50, cursor: int | None = None) -> tuple[list[Group], int | None]:
        """The owner's groups, newest first, and the cursor of the next page if there is one."""
        stored = self._database.newest(keys.GROUPS_OF + owner, keys.GROUP, cursor, limit + 1)
        return first_page(((place, read_group(fields, owner)) for place, fields in stored), limit)

    def delete(self, owner: str, group_id: str) -> None:
        self.get(owner, group_id)
        self._database.run("delete_group", group_id)
