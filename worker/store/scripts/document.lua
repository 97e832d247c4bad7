-- Reads a job's hash and one of its documents at the same instant.
local id, prefix = unpack(ARGV)
return {call('HGETALL', JOB .. id), call('GET', prefix .. id)}
