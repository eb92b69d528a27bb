-- For wrk. Its argument, if not empty, is a file of JSON bodies, one to a line, which are posted in turn.
local requests, sent = {}, 0

function init(arguments)
  if arguments[1] == "" then
    requests[1] = wrk.format()
    return
  end
  wrk.headers["Content-Type"] = "application/json"
  for body in io.lines(arguments[1]) do
    requests[#requests + 1] = wrk.format("POST", nil, nil, body)
  end
end

function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end

function done(summary, latency)
  local errors = summary.errors
  print(string.format('{"rate": %f, "median": %f, "errors": %d}', summary.requests / summary.duration * 1e6,
    latency:percentile(50) / 1e6, errors.connect + errors.read + errors.write + errors.status + errors.timeout))
end
