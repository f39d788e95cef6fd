-- The subcommands of :Interlock.
local request = require("interlock.request")
local server = require("interlock.server")

local M = {}

local function document()
  return { uri = vim.uri_from_bufnr(0) }
end

--- `parameters` makes them for a client.
local function ask(method, parameters, use)
  for _, client in ipairs(server.clients()) do
    if vim.lsp.buf_is_attached(0, client.id) then
      return request(client, 0, method, parameters(client), function(failure, result)
        if failure then
          return vim.notify("Interlock: " .. failure.message, vim.log.levels.WARN)
        end
        use(result)
      end)
    end
  end
  vim.notify("Interlock is not running in this buffer. See :checkhealth interlock.", vim.log.levels.WARN)
end

local function show(text, syntax, otherwise)
  if text == "" then
    return vim.notify("Interlock: " .. otherwise)
  end
  vim.cmd("vertical new")
  vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(vim.trim(text), "\n"))
  vim.cmd("setlocal buftype=nofile bufhidden=wipe noswapfile nomodifiable syntax=" .. syntax)
end

local COMMANDS = {
  restart = server.restart,
  locks = function()
    ask("interlock/lockOrder", document, function(order)
      show(order.text, "OFF", "this file takes no locks.")
    end)
  end,
  suggest = function()
    local function at_cursor(client)
      local at = vim.lsp.util.make_position_params(0, client.offset_encoding)
      return { command = "interlock.suggest", arguments = { at.textDocument.uri, at.position } }
    end
    ask("workspace/executeCommand", at_cursor, function() end)
  end,
  transform = function()
    ask("interlock/transform", document, function(text)
      show(text, "haskell", "this file has no transaction or contract to transform.")
    end)
  end,
}

function M.complete(prefix)
  return vim.fn.sort(vim.tbl_filter(function(name)
    return vim.startswith(name, prefix)
  end, vim.tbl_keys(COMMANDS)))
end

function M.run(name)
  if not COMMANDS[name] then
    local known = table.concat(M.complete(""), ", ")
    return vim.notify(("Interlock: no command `%s`; there are %s."):format(name, known), vim.log.levels.ERROR)
  end
  COMMANDS[name]()
end

return M
