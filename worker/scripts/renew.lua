-- Extends an attempt's lease. Returns whether the ticket still holds the job.
local id, ticket, lease = unpack(ARGV)
if not held(id, ticket) then return 0 end
call('ZADD', LEASES, now + lease, id)
return 1
