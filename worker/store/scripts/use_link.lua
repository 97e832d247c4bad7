-- Counts a use of a link. Returns how many there have been within a minute of the first that counts.
local key = LINK .. ARGV[1]
if call('EXISTS', key) == 0 then return 0 end
if now - (call('HGET', key, 'since') or 0) >= 60 then call('HSET', key, 'since', now, 'uses', 0) end
return call('HINCRBY', key, 'uses', 1)
