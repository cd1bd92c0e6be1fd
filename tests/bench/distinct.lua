-- For wrk: the URL as given, with a start that no other request has.
local count = 0
request = function()
  count = count + 1
  return wrk.format(nil, wrk.path .. "&prey0=" .. (5000 + count * 1e-4))
end
