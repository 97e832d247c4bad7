-- Erases a group and its jobs.
local group = read(GROUP .. ARGV[1])
if not group then return end
for id in string.gmatch(group.jobs, '%S+') do
  local job = read(JOB .. id)
  if job then erase(job) end
end
call('UNLINK', unpack(keys_of_group(group)))
call('ZREM', GROUPS_OF .. group.owner, group.id)
call('ZREM', EXPIRING, group.id .. ' ' .. GROUPS_OF .. group.owner)
