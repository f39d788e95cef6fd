-- A sign and a lens beside each obligation, and their count for a status line.
local request = require("interlock.request")

local M = {}

local NAMESPACE = vim.api.nvim_create_namespace("interlock_verdicts")
-- Of two signs on a line, the later in this list shows.
local SIGNS = {
  { verdict = "verified", text = "✓", group = "InterlockVerified", link = "DiagnosticInfo" },
  { verdict = "pending", text = "…", group = "InterlockPending", link = "Comment" },
  { verdict = "unknown", text = "?", group = "InterlockUnknown", link = "DiagnosticWarn" },
  { verdict = "violated", text = "✗", group = "InterlockViolated", link = "DiagnosticError" },
}

for _, sign in ipairs(SIGNS) do
  vim.cmd(("highlight default link %s %s"):format(sign.group, sign.link))
end

--- Neovim never asks for lenses by itself, and its own refresh would show every server's.
local function refresh_lenses(client, buffer)
  if vim.g.interlock_lenses == false or not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  local parameters = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  request(client, buffer, "textDocument/codeLens", parameters, function(_, lenses)
    if lenses and vim.api.nvim_buf_is_loaded(buffer) then
      vim.lsp.codelens.save(lenses, buffer, client.id)
      vim.lsp.codelens.display(lenses, buffer, client.id)
    end
  end)
end

--- Left to Neovim, a lens ends in its own refresh, which in 0.7 fails if the buffer closes meanwhile.
function M.run_lens(command, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  local parameters = { command = command.command, arguments = command.arguments }
  request(client, context.bufnr, "workspace/executeCommand", parameters, function(failure)
    if failure then
      vim.notify("Interlock: " .. failure.message, vim.log.levels.WARN)
    end
    refresh_lenses(client, context.bufnr)
  end)
end

function M.show(_, report, context)
  local buffer = vim.uri_to_bufnr(report.uri)
  local version = vim.lsp.util.buf_versions[buffer]
  if not vim.api.nvim_buf_is_loaded(buffer) or (version and report.version < version) then
    return
  end
  vim.api.nvim_buf_clear_namespace(buffer, NAMESPACE, 0, -1)
  local counts = {}
  for priority, sign in ipairs(SIGNS) do
    local obligations = vim.tbl_filter(function(obligation)
      return obligation.verdict == sign.verdict
    end, report.obligations)
    if #obligations > 0 then
      table.insert(counts, sign.text .. #obligations)
    end
    for _, obligation in ipairs(vim.g.interlock_signs == false and {} or obligations) do
      local options = { sign_text = sign.text, sign_hl_group = sign.group, priority = priority, strict = false }
      vim.api.nvim_buf_set_extmark(buffer, NAMESPACE, obligation.range.start.line, 0, options)
    end
  end
  vim.b[buffer].interlock_status = table.concat(counts, " ")
  local client = vim.lsp.get_client_by_id(context.client_id)
  if client then
    refresh_lenses(client, buffer)
  end
end

function M.clear(buffer)
  vim.api.nvim_buf_clear_namespace(buffer, NAMESPACE, 0, -1)
  vim.b[buffer].interlock_status = ""
end

return M
