-- Starts an attempt and returns the job's hash, or nothing if the ticket is void.
local id, ticket, lease = unpack(ARGV)
local job = read(JOB .. id)
if not job or job.ticket ~= ticket or job.finished_at then return end
if job.status == 'queued' then
  stop_waiting(job)
  change(job, 'status', 'running', 'attempts', (job.attempts or 0) + 1, 'started_at', job.started_at or now)
  count('attempts_started')
  if not job.started_at then count('queue_seconds', now - job.created_at) end
end
renew_lease(job, lease)
return call('HGETALL', JOB .. id)
