-- Comes before every script that writes, and refuses it whole if Redis would refuse any part. See permissions.py.
do
  local may, denied = redis.acl_check_cmd, {}
  for _, key in ipairs(KEY_NAMES) do
    if not may('INCR', key) then denied[#denied + 1] = 'the keys ' .. key .. '*' end
  end
  if #denied == #KEY_NAMES then denied = {'the keys wastebank:* and rq:*, or the command INCR'} end
  if #denied == 0 then
    for _, command in ipairs(COMMANDS) do
      if not may(unpack(command)) then
        denied[#denied + 1] = command[1] .. (command[2] == CHANGES and ' on the channel ' .. CHANGES or '')
      end
    end
  end
  if #denied > 0 then return redis.error_reply('NOPERM this user may not use ' .. table.concat(denied, ', ')) end

  for _, pair in ipairs(KEY_TYPES) do
    local key, expected = unpack(pair)
    local found = redis.call('TYPE', key).ok
    if found ~= 'none' and found ~= expected then
      return redis.error_reply('WRONGTYPE ' .. key .. ' is a ' .. found .. ', and must be a ' .. expected)
    end
  end
end
