-- The steps in a job's life. Every other script starts with these, and with the names in keys.py.
--
-- The job's hash is the truth. RQ only carries tickets: each attempt at a job has a new one, and only the holder
-- of the job's present ticket may write to it.

local call = redis.call
local clock = call('TIME')
local now = clock[1] + clock[2] / 1e6 -- the server's, so that no two machines' clocks need to agree
local MAX_CRASHES = 3
local MAX_INTERRUPTIONS = 10 -- a job can bring down its whole machine, by exhausting the memory

local function read(key)
  local record, flat = {}, call('HGETALL', key)
  for i = 1, #flat, 2 do record[flat[i]] = flat[i + 1] end
  return record.format and record
end

-- The job, if this ticket is running it.
local function held(id, ticket)
  local job = read(JOB .. id)
  return job and job.status == 'running' and job.ticket == ticket and job
end

local function count(counter, amount)
  call('HINCRBYFLOAT', COUNTERS, counter, amount or 1)
end

local function change(job, ...)
  call('HSET', JOB .. job.id, ...)
  call('HINCRBY', JOB .. job.id, 'revision', 1)
  call('PUBLISH', CHANGES, job.id)
end

-- Changes when Redis restarts, or another server takes its place.
local function server_run()
  return string.match(call('INFO', 'server'), 'run_id:(%x+)') or ''
end

local function renew_lease(job, seconds)
  call('ZADD', LEASES, now + seconds, job.id)
  call('HSET', JOB .. job.id, 'server_run', server_run())
end

local function keys_of(job)
  local id = job.id
  return {JOB .. id, INSTANCE .. id, SOLUTION .. id, HISTORY .. id, job.idempotency and IDEMPOTENCY .. job.idempotency}
end

local function keys_of_group(group)
  return {GROUP .. group.id, group.idempotency and IDEMPOTENCY .. group.idempotency}
end

-- Writes RQ's record here, not through RQ, so that a job is never queued without a ticket or the reverse.
local function enqueue(job, push)
  local ticket = job.id .. '-' .. call('HINCRBY', JOB .. job.id, 'tickets', 1)
  call('HSET', TICKET .. ticket, 'status', 'queued', 'origin', QUEUE_NAME .. job.priority,
    'data', '["worker.task.solve_job", null, ["' .. ticket .. '"], {}]', 'timeout', -1, 'result_ttl', 0)
  call(push, QUEUE .. job.priority, ticket)
  call('SADD', WAITING, job.id)
  call('SADD', WAITING_OF .. job.owner, job.id)
  change(job, 'status', 'queued', 'ticket', ticket)
end

local function stop_waiting(job)
  call('SREM', WAITING, job.id)
  call('SREM', WAITING_OF .. job.owner, job.id)
end

-- Takes an unfinished job from the queue, or from its worker.
local function withdraw(job)
  if job.status == 'queued' then
    call('LREM', QUEUE .. job.priority, 1, job.ticket)
    call('DEL', TICKET .. job.ticket)
    stop_waiting(job)
  else
    call('EXPIRE', TICKET .. job.ticket, 600) -- RQ still writes to it, and deletes it if the worker lives
  end
  call('ZREM', LEASES, job.id)
end

local function expire(keys, list, id, seconds)
  local moment = now + seconds
  for _, key in ipairs(keys) do call('PEXPIREAT', key, string.format('%.0f', moment * 1000)) end
  call('ZADD', EXPIRING, moment, id .. ' ' .. list)
end

-- A day's list of revisions, its reports and its driver links last as long as the last of its jobs.
local function keep_family(family)
  local last = call('PEXPIRETIME', JOB .. family) -- -1 for a job that has not ended, -2 for one that is gone
  for _, id in ipairs(call('ZRANGE', FAMILY .. family, 0, -1)) do
    local moment = call('PEXPIRETIME', JOB .. id)
    last = (last == -1 or moment == -1) and -1 or math.max(last, moment)
  end
  if last == -2 then
    for _, token in ipairs(call('HVALS', LINKS .. family)) do call('UNLINK', LINK .. token) end
  end
  for _, key in ipairs({FAMILY .. family, REPORTS .. family, LINKS .. family}) do
    if last == -1 then call('PERSIST', key) else call('PEXPIREAT', key, string.format('%.0f', math.max(last, 0))) end
  end
end

local function join_family(job)
  if not job.family then return end
  call('ZADD', FAMILY .. job.family, call('INCR', SEQUENCE), job.id)
  keep_family(job.family)
end

local function expire_job(job)
  expire(keys_of(job), JOBS_OF .. job.owner, job.id, job.retention)
  keep_family(job.family or job.id)
end

-- Starts the clock on a job that has ended. A group and its jobs wait for the last of them.
local function retire(job)
  local group = job.group and read(GROUP .. job.group) -- an eviction policy may have removed it
  if not group then return expire_job(job) end
  if call('HINCRBY', GROUP .. job.group, 'unfinished', -1) > 0 then return end
  for id in string.gmatch(group.jobs, '%S+') do
    local member = read(JOB .. id)
    if member then expire_job(member) end
  end
  expire(keys_of_group(group), GROUPS_OF .. group.owner, group.id, group.retention)
end

local function finish(job, status, ...)
  withdraw(job)
  call('DEL', ROADS .. job.id)
  change(job, 'status', status, 'finished_at', now, ...)
  count('jobs_' .. status)
  count('solve_seconds', call('HGET', JOB .. job.id, 'elapsed') or 0)
  if job.webhook then call('ZADD', WEBHOOKS, now, job.id) end
  retire(job)
end

local function finish_cancelled(job)
  finish(job, 'cancelled', 'stop_reason', 'cancelled')
end

-- Puts a job back at the front of its queue. `crash` says how its attempt died, if it did.
local function requeue(job, crash)
  if job.cancel then return finish_cancelled(job) end
  if crash then
    count('attempts_crashed')
    if call('HINCRBY', JOB .. job.id, 'crashes', 1) >= MAX_CRASHES then
      return finish(job, 'failed', 'error',
        'The job crashed its worker ' .. MAX_CRASHES .. ' times. The last time, ' .. crash .. '.')
    end
  end
  withdraw(job)
  enqueue(job, 'LPUSH')
end

-- Recovers a job whose lease has run out. An attempt that went down together with Redis is not held against it.
local function recover(job)
  if job.status ~= 'running' or job.cancel then return requeue(job) end
  if not job.server_run or job.server_run == server_run() then
    return requeue(job, 'the worker died or lost touch with Redis')
  end
  count('attempts_interrupted')
  if call('HINCRBY', JOB .. job.id, 'interruptions', 1) < MAX_INTERRUPTIONS then return requeue(job) end
  finish(job, 'failed', 'error',
    'Redis and the worker went down together ' .. MAX_INTERRUPTIONS .. ' times while the job ran.')
end

local function erase(job)
  if not job.finished_at then
    withdraw(job)
    retire(job)
  end
  call('UNLINK', ROADS .. job.id, unpack(keys_of(job)))
  call('ZREM', JOBS_OF .. job.owner, job.id)
  call('ZREM', EXPIRING, job.id .. ' ' .. JOBS_OF .. job.owner)
  call('ZREM', WEBHOOKS, job.id)
  keep_family(job.family or job.id)
  call('PUBLISH', CHANGES, job.id)
  count('jobs_deleted')
end
