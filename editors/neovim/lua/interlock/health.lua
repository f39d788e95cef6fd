local server = require("interlock.server")

local M = {}

local function report(kind, ...)
  local health = vim.health or require("health")
  local say = health[kind] or health["report_" .. kind]
  say(...)
end

function M.check()
  report("start", "Interlock")
  local executable = server.executable()
  if not executable then
    return report("error", "The server was not found.", { server.ADVICE })
  end
  local version = vim.trim(vim.fn.system({ executable, "--version" }))
  if vim.v.shell_error ~= 0 then
    return report("error", executable .. " does not run: " .. version, { "It needs Z3's library, libz3." })
  end
  report("ok", version .. " at " .. executable)
  for _, client in ipairs(server.clients()) do
    report("ok", "Running in " .. (client.config.root_dir or "no project"))
  end
end

return M
