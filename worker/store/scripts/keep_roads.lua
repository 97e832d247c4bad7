-- Keeps a road table for the job's next attempt.
local id, ticket, name, table_bytes = unpack(ARGV)
if held(id, ticket) then call('HSET', ROADS .. id, name, table_bytes) end
