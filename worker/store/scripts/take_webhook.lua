-- Takes a webhook that is due and returns its job's hash. It falls due again if the taker never settles it.
-- ARGV ends with the URLs that the taker is calling already. Receivers and hosts with their fill are passed over.
local lease, per_receiver, per_host = ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3])
local BATCH = 500

local function receiver_and_host(url)
  local authority = string.lower(string.match(url, '^%a+://([^/?#]*)') or '')
  return 'receiver ' .. authority, 'host ' .. string.gsub(authority, ':%d*$', '')
end

local calls = {}
for i = 4, #ARGV do
  for _, name in ipairs({receiver_and_host(ARGV[i])}) do calls[name] = (calls[name] or 0) + 1 end
end

local passed_over = 0
repeat
  local due = call('ZRANGE', WEBHOOKS, '-inf', now, 'BYSCORE', 'LIMIT', passed_over, BATCH)
  for _, id in ipairs(due) do
    local url = call('HGET', JOB .. id, 'webhook')
    local receiver, host = receiver_and_host(url or '')
    if not url then
      call('ZREM', WEBHOOKS, id)
    elseif (calls[receiver] or 0) < per_receiver and (calls[host] or 0) < per_host then
      call('ZADD', WEBHOOKS, now + lease, id)
      return call('HGETALL', JOB .. id)
    else
      passed_over = passed_over + 1
    end
  end
until #due < BATCH
