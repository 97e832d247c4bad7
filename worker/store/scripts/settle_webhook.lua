-- Records a delivery: 'delivered', 'failed' for good, or 'pending' and to be tried again after the delay.
local id, status, delay = unpack(ARGV)
local job = read(JOB .. id)
if not job or job.webhook_status ~= 'pending' then return end
change(job, 'webhook_status', status, 'webhook_tries', (job.webhook_tries or 0) + 1)
if status == 'pending' then
  call('ZADD', WEBHOOKS, now + delay, id)
  count('webhooks_retried')
else
  call('ZREM', WEBHOOKS, id)
  count('webhooks_' .. status)
end
