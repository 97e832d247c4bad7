-- Ends queued jobs, and asks running ones to stop; with 'force', ends those too. Returns how many still run.
local owner, force = ARGV[1], ARGV[2] == 'force'
local running = 0
for i = 3, #ARGV do
  local job = read(JOB .. ARGV[i])
  if job and job.owner == owner and not job.finished_at then
    if force or job.status == 'queued' then
      finish_cancelled(job)
    else
      if not job.cancel then call('HSET', JOB .. job.id, 'cancel', 1) end
      running = running + 1
    end
  end
end
return running
