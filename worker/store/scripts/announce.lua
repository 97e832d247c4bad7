-- Counts a worker as ready for so many seconds more.
local name, seconds = unpack(ARGV)
call('ZADD', WORKERS, now + seconds, name)
call('ZREMRANGEBYSCORE', WORKERS, '-inf', now)
