-- For wrk: every route and format, errors included.
local targets = {
  "/v1/trajectory?steps=100", "/v1/trajectory?method=euler&steps=100&format=csv", "/healthz",
  "/v1/trajectory?steps=50&format=svg", "/v1/trajectory?alpha=-1&nothing=1", "/v1/analysis?alpha=3",
  "/v1/trajectory?equations=prey'=-prey^2&steps=10", "/v1/phase-plane?grid=4", "/nowhere?a=1",
  "/v1/sweep?vary=alpha&from=1&to=2&count=5&t1=1", "/v1/trajectory?steps=1e9", "/v1/models?a=1",
  "/v1/stochastic?runs=3&steps=5&t1=0.01",
}
local count = 0
request = function()
  count = count + 1
  local target = count % 1000 == 0 and "/v1/trajectory?steps=100000" or targets[count % #targets + 1]
  return wrk.format(nil, target .. (target:find("?") and "&prey0=" .. (5000 + count * 1e-4) or ""))
end
