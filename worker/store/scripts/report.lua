-- Stores what is said of a visit, or erases it if nothing is. Returns three lines: when, what, and what was planned.
-- The first report's plan stays, because a re-plan replaces the planned amount with the real one.
local family, visit, said, planned = unpack(ARGV)
if said == '' then return call('HDEL', REPORTS .. family, visit) end
local earlier = call('HGET', REPORTS .. family, visit)
local _, said_before, planned_before = string.match(earlier or '', '^(.-)\n(.-)\n(.*)$')
if said == said_before then return earlier end
local report = string.format('%.6f', now) .. '\n' .. said .. '\n' .. (planned_before or planned)
call('HSET', REPORTS .. family, visit, report)
keep_family(family)
return report
