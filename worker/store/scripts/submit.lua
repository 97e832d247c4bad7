-- Stores and queues one job, or a group of them: all or nothing. Returns the hash of that job or group.
-- ARGV: the request as JSON, the group's record, then each job's instance and starting solution, which may be empty.
local request = cjson.decode(ARGV[1])
local group = request.group
local subject, prefix = group or request.jobs[1], group and GROUP or JOB

local function store(key, record)
  for field, value in pairs(record) do call('HSET', key, field, value) end
  call('HSET', key, 'created_at', now)
end

-- The same call again, after its answer was lost.
if call('EXISTS', prefix .. subject.id) == 1 then return {'created', call('HGETALL', prefix .. subject.id)} end

local earlier = subject.idempotency and call('GET', IDEMPOTENCY .. subject.idempotency)
if earlier then return {'repeated', call('HGETALL', prefix .. earlier)} end
if call('EXISTS', DISK_LOW) == 1 then return {'disk_low', 0} end
local waiting = call('SCARD', WAITING_OF .. subject.owner)
if waiting + #request.jobs > request.max_waiting then return {'too_many', waiting} end

for i, job in ipairs(request.jobs) do
  store(JOB .. job.id, job)
  call('SET', INSTANCE .. job.id, ARGV[2 * i + 1])
  if ARGV[2 * i + 2] ~= '' then call('SET', SOLUTION .. job.id, ARGV[2 * i + 2]) end
  call('ZADD', JOBS_OF .. job.owner, call('INCR', SEQUENCE), job.id)
  join_family(job)
  enqueue(job, 'RPUSH')
end
if group then
  group.record = ARGV[2]
  store(GROUP .. group.id, group)
  call('ZADD', GROUPS_OF .. subject.owner, call('INCR', SEQUENCE), group.id)
end
if subject.idempotency then call('SET', IDEMPOTENCY .. subject.idempotency, subject.id) end
count('jobs_submitted', #request.jobs)
return {'created', call('HGETALL', prefix .. subject.id)}
