-- Recovers the jobs of dead workers and drops expired records from the lists.
-- Does nothing after the given moment. Returns the time and the recovered jobs' ids.
local lease, not_after = ARGV[1], tonumber(ARGV[2])
local BATCH = 1000
if now > not_after then return {tostring(now), {}} end

-- RQ pops a ticket before the job is claimed. A lease covers the worker that dies in between.
local function lease_popped_tickets()
  local high, normal = QUEUE .. 'high', QUEUE .. 'normal'
  if call('SCARD', WAITING) == call('LLEN', high) + call('LLEN', normal) then return end
  local in_queue = {}
  for _, queue in ipairs({high, normal}) do
    for _, ticket in ipairs(call('LRANGE', queue, 0, -1)) do in_queue[string.match(ticket, '^%x+')] = true end
  end
  for _, id in ipairs(call('SMEMBERS', WAITING)) do
    if not in_queue[id] then call('ZADD', LEASES, 'NX', now + lease, id) end
  end
end

local function due(key)
  return call('ZRANGE', key, '-inf', now, 'BYSCORE', 'LIMIT', 0, BATCH)
end

lease_popped_tickets()
local recovered = due(LEASES)
for _, id in ipairs(recovered) do
  local job = read(JOB .. id)
  if job then
    recover(job)
  else -- removed behind our back, as by an eviction policy
    call('ZREM', LEASES, id)
    call('SREM', WAITING, id)
  end
end
for _, entry in ipairs(due(EXPIRING)) do
  local id, list = string.match(entry, '^(%S+) (.*)$')
  call('ZREM', list, id)
  call('ZREM', EXPIRING, entry)
end
return {tostring(now), recovered}
