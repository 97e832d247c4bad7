-- Records an attempt's progress, its solution if that is no worse than the stored one, and its end if it has ended.
-- Numbers come as text, which Lua would otherwise round. Returns whether the ticket held the job.
local id, ticket, lease, report, solution = ARGV[1], ARGV[2], ARGV[3], cjson.decode(ARGV[4]), ARGV[5]
local job = held(id, ticket)
if not job then return 0 end
if report.ending == 'failed' and not report.error or report.ending == 'completed' and not report.stop_reason then
  return redis.error_reply('ERR an ending must come with its cause')
end

-- Below zero if the report is better than the stored best, and zero if it is as good.
local function against_stored()
  if not job.cost then return -1 end
  if report.unserved ~= job.unserved then return report.unserved - job.unserved end
  return report.cost - job.cost
end

if solution ~= '' then
  local difference = against_stored()
  if difference <= 0 then
    call('SET', SOLUTION .. id, solution)
    call('HSET', JOB .. id, 'cost', report.cost, 'unserved', report.unserved, 'vehicles', report.vehicles)
    call('HINCRBY', JOB .. id, 'solution_version', 1)
    count('solutions_saved')
  end
  if difference < 0 then
    call('RPUSH', HISTORY .. id, '[' .. report.elapsed .. ',' .. report.cost .. ',' .. report.unserved .. ']')
  end
end
for _, field in ipairs({'iterations', 'phase', 'phase_progress'}) do
  if report[field] then call('HSET', JOB .. id, field, report[field]) end
end
change(job, 'elapsed', report.elapsed)

if report.ending == 'handed_back' then
  count('attempts_handed_back')
  requeue(job)
elseif report.ending == 'failed' then
  finish(job, 'failed', 'error', report.error)
elseif report.ending == 'cancelled' then
  finish_cancelled(job)
elseif report.ending == 'completed' then
  finish(job, 'completed', 'stop_reason', report.stop_reason)
else
  renew_lease(job, lease)
end
return 1
