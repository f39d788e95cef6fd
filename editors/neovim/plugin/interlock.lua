if vim.g.loaded_interlock or vim.fn.has("nvim-0.7") == 0 then
  return
end
vim.g.loaded_interlock = true

require("interlock.server").enable()

vim.api.nvim_create_user_command("Interlock", function(command)
  require("interlock.commands").run(command.args)
end, {
  nargs = 1,
  desc = "Ask the Interlock language server",
  complete = function(prefix)
    return require("interlock.commands").complete(prefix)
  end,
})
