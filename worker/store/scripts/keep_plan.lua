-- Stores a revision that needs no search as a completed job. Returns its hash, or nothing if the disk is full.
local job, instance, solution = cjson.decode(ARGV[1]), ARGV[2], ARGV[3]
local key = JOB .. job.id
if call('EXISTS', key) == 1 then return call('HGETALL', key) end
if call('EXISTS', DISK_LOW) == 1 then return end

for field, value in pairs(job) do call('HSET', key, field, value) end
call('HSET', key, 'status', 'completed', 'created_at', now, 'finished_at', now, 'revision', 1, 'solution_version', 1)
call('SET', INSTANCE .. job.id, instance)
call('SET', SOLUTION .. job.id, solution)
call('RPUSH', HISTORY .. job.id, '[0,' .. job.cost .. ',' .. job.unserved .. ']')
call('ZADD', JOBS_OF .. job.owner, call('INCR', SEQUENCE), job.id)
join_family(job)
expire_job(job)
count('jobs_submitted')
count('jobs_completed')
return call('HGETALL', key)
