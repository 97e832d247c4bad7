-- Gives back the job of a work horse that is gone, unless it ended its attempt itself. Returns whether it had not.
local id, ticket, crash = unpack(ARGV)
local job = read(JOB .. id)
call('DEL', TICKET .. ticket)
if not job or job.ticket ~= ticket or job.finished_at then return 0 end
local started = job.status == 'running'
if started and crash == '' then count('attempts_handed_back') end
requeue(job, started and crash ~= '' and crash)
return 1
