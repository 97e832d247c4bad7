-- Stores and queues one job, or a group of them: all or nothing.
-- ARGV: the request as JSON, the group's record, then each job's instance.
local request = cjson.decode(ARGV[1])
local first = request.jobs[1]

local function store(key, record)
  for field, value in pairs(record) do call('HSET', key, field, value) end
  call('HSET', key, 'created_at', now)
end

-- The same call again, after its answer was lost.
if call('EXISTS', JOB .. first.id) == 1 then return {'created', call('HGETALL', JOB .. first.id)} end

local earlier = first.idempotency and call('GET', IDEMPOTENCY .. first.idempotency)
if earlier then return {'repeated', call('HGETALL', JOB .. earlier)} end
if call('EXISTS', DISK_LOW) == 1 then return {'disk_low', 0} end
local waiting = call('SCARD', WAITING_OF .. first.owner)
if waiting + #request.jobs > request.max_waiting then return {'too_many', waiting} end

for i, job in ipairs(request.jobs) do
  store(JOB .. job.id, job)
  call('SET', INSTANCE .. job.id, ARGV[i + 2])
  if job.idempotency then call('SET', IDEMPOTENCY .. job.idempotency, job.id) end
  call('ZADD', JOBS_OF .. job.owner, call('INCR', SEQUENCE), job.id)
  enqueue(job, 'RPUSH')
end
if first.group then
  request.group.record = ARGV[2]
  store(GROUP .. first.group, request.group)
  call('ZADD', GROUPS_OF .. first.owner, call('INCR', SEQUENCE), first.group)
end
count('jobs_submitted', #request.jobs)
return {'created', call('HGETALL', JOB .. first.id)}
