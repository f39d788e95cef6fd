-- Finds the server, starts it, and attaches it to buffers.
local M = {}

local FILETYPES = { "haskell", "lhaskell", "mil", "warp" }
local ROOT_MARKERS = { "interlock.toml", "cabal.project", "stack.yaml", ".git" }
local CHECKOUT = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h:h")

M.ADVICE = "Put `interlock` on the PATH, or set g:interlock_path to it."

--- The server that the user named, else the one on the PATH, else one built beside this plugin.
function M.executable()
  local candidates = { "interlock", CHECKOUT .. "/target/release/interlock", CHECKOUT .. "/target/debug/interlock" }
  for _, path in ipairs(vim.g.interlock_path and { vim.fn.expand(vim.g.interlock_path) } or candidates) do
    if vim.fn.executable(path) == 1 then
      return vim.fn.exepath(path)
    end
  end
end

function M.clients()
  local all = (vim.lsp.get_clients or vim.lsp.get_active_clients)()
  return vim.tbl_filter(function(client)
    return client.name == "interlock"
  end, all)
end

local function root_of(buffer)
  local folder = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":p:h")
  while folder ~= vim.fn.fnamemodify(folder, ":h") do
    for _, marker in ipairs(ROOT_MARKERS) do
      if vim.fn.getftype(folder .. "/" .. marker) ~= "" then
        return folder
      end
    end
    folder = vim.fn.fnamemodify(folder, ":h")
  end
end

local function can_start()
  if not M.executable() then
    vim.notify_once("Interlock: the server was not found. " .. M.ADVICE, vim.log.levels.WARN)
  end
  return M.executable() ~= nil
end

function M.configuration()
  return {
    name = "interlock",
    cmd = { M.executable() or "interlock", "lsp" },
    filetypes = FILETYPES,
    root_dir = function(buffer, start)
      if can_start() then
        start(root_of(buffer))
      end
    end,
    -- The server cancels its own work, so waiting for a pause in typing would only add delay.
    flags = { debounce_text_changes = 0 },
    init_options = { diagnostics = "push", verdicts = true },
    handlers = { ["interlock/verdicts"] = require("interlock.verdicts").show },
    commands = {
      ["interlock.showVerdict"] = function(command)
        vim.api.nvim_win_set_cursor(0, { command.arguments[2].line + 1, command.arguments[2].character })
        vim.lsp.buf.hover()
      end,
      ["interlock.suggest"] = require("interlock.verdicts").run_lens,
    },
  }
end

-- The client of each root, since Neovim 0.7 does not list one that is still starting.
local started = {}

local function attach(buffer)
  local is_ours = vim.tbl_contains(FILETYPES, vim.bo[buffer].filetype) and vim.bo[buffer].buftype == ""
  if not (is_ours and can_start()) then
    return
  end
  local configuration = vim.deepcopy(vim.lsp.enable and vim.lsp.config.interlock or M.configuration())
  configuration.root_dir = root_of(buffer)
  if vim.lsp.start then
    return vim.lsp.start(configuration, { bufnr = buffer })
  end
  local root = configuration.root_dir or ""
  if not (started[root] and vim.lsp.get_client_by_id(started[root])) then
    started[root] = vim.lsp.start_client(configuration)
  end
  vim.lsp.buf_attach_client(buffer, started[root])
  if vim.bo[buffer].omnifunc == "" then
    vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  end
end

local function loaded_buffers()
  return vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())
end

function M.enable()
  if vim.lsp.enable then
    return vim.lsp.enable("interlock")
  end
  vim.api.nvim_create_autocmd("FileType", {
    group = vim.api.nvim_create_augroup("interlock", {}),
    pattern = FILETYPES,
    callback = function()
      attach(tonumber(vim.fn.expand("<abuf>")))
    end,
  })
  vim.tbl_map(attach, loaded_buffers())
end

function M.restart()
  local stopped = M.clients()
  local namespaces = vim.tbl_map(function(client)
    return vim.lsp.diagnostic.get_namespace(client.id)
  end, stopped)
  vim.lsp.stop_client(stopped, true)
  vim.wait(2000, function()
    return #M.clients() == 0
  end)
  for _, buffer in ipairs(loaded_buffers()) do
    -- Neovim 0.7 keeps what a server published while it was being stopped.
    for _, namespace in ipairs(namespaces) do
      vim.diagnostic.reset(namespace, buffer)
    end
    for _, client in ipairs(stopped) do
      vim.lsp.codelens.save({}, buffer, client.id)
      vim.lsp.codelens.display({}, buffer, client.id)
    end
    require("interlock.verdicts").clear(buffer)
    attach(buffer)
  end
end

return M
