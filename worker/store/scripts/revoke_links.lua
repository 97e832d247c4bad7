-- Erases one crew's link, or with no crew all of a family's.
local family, only = unpack(ARGV)
for _, crew in ipairs(only == '' and call('HKEYS', LINKS .. family) or {only}) do
  local token = call('HGET', LINKS .. family, crew)
  if token then call('UNLINK', LINK .. token) end
  call('HDEL', LINKS .. family, crew)
end
