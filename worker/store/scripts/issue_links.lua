-- Gives each crew the token offered for it, unless it has one that is still good, and sets when they expire.
local owner, family, seconds, offered = ARGV[1], ARGV[2], ARGV[3], cjson.decode(ARGV[4])
local expires = now + seconds
for crew, token in pairs(offered) do
  local present = call('HGET', LINKS .. family, crew)
  if present and call('EXISTS', LINK .. present) == 1 then token = present end
  call('HSET', LINKS .. family, crew, token)
  call('HSET', LINK .. token, 'owner', owner, 'family', family, 'crew', crew, 'expires', expires)
  call('PEXPIREAT', LINK .. token, string.format('%.0f', expires * 1000))
end
keep_family(family)
