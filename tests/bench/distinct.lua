-- For wrk: the URL as given, with a start that no other request has.
local count = 0
request = function()
  count = count + 1
  local path, varied = wrk.path:gsub("prey0=([%d.]+)", function(start)
    return "prey0=" .. start * (1 + count * 2e-8)
  end)
  return wrk.format(nil, varied > 0 and path or path .. "&prey0=" .. (5000 + count * 1e-4))
end
