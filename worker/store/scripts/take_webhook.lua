-- Takes a webhook that is due and returns its job's hash. It falls due again if the taker never settles it.
local lease = ARGV[1]
while true do
  local id = call('ZRANGE', WEBHOOKS, '-inf', now, 'BYSCORE', 'LIMIT', 0, 1)[1]
  if not id then return end
  if read(JOB .. id) then
    call('ZADD', WEBHOOKS, now + lease, id)
    return call('HGETALL', JOB .. id)
  end
  call('ZREM', WEBHOOKS, id)
end
