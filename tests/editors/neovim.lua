-- Drives the plugin and the real server in headless Neovim. Run it with `scripts/test neovim`.
vim.g.interlock_path = assert(os.getenv("INTERLOCK"), "INTERLOCK must name the server")

-- It only turns a hang into a failure.
local PATIENCE = 60000

local function eventually(what, condition)
  if not vim.wait(PATIENCE, condition, 10) then
    local shown = vim.tbl_map(function(diagnostic)
      return diagnostic.message
    end, vim.diagnostic.get(0))
    error(("%s; the buffer shows %s and %s"):format(what, vim.inspect(shown), vim.b.interlock_status))
  end
end

local function expect(text, part)
  assert(text:find(part, 1, true), ("%q is not in %q"):format(part, text))
end

--- Opens a copy of a fixture, in a folder of its own.
local function open(fixture)
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder, "p")
  vim.fn.writefile(vim.fn.readfile("tests/editors/fixtures/" .. fixture), folder .. "/" .. fixture)
  vim.cmd("edit " .. vim.fn.fnameescape(folder .. "/" .. fixture))
end

local function type_keys(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "ntx", false)
end

local function go_to(text)
  assert(vim.fn.search("\\V" .. text, "cw") > 0, text .. " is not in the buffer")
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
end

--- Waits until the buffer has findings, all with this code and with `evidence` in their messages.
local function finding(code, evidence)
  eventually("no " .. code, function()
    local all = vim.diagnostic.get(0)
    local wanted = vim.tbl_filter(function(diagnostic)
      return diagnostic.code == code and diagnostic.message:find(evidence or "", 1, true)
    end, all)
    return #all > 0 and #wanted == #all
  end)
end

local function settles_on(status)
  eventually("the status is not " .. status, function()
    return #vim.diagnostic.get(0) == 0 and vim.b.interlock_status == status
  end)
end

--- The text of the window that `action` opens.
local function window_after(action)
  local before = vim.api.nvim_list_wins()
  action()
  eventually("no window opened", function()
    return #vim.api.nvim_list_wins() > #before
  end)
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if not vim.tbl_contains(before, window) then
      local text = text_of(vim.api.nvim_win_get_buf(window))
      vim.api.nvim_win_close(window, true)
      return text
    end
  end
end

local function command(text)
  return function()
    vim.cmd(text)
  end
end

local tests = {}

function tests.a_split_update_clears_when_it_is_typed_into_one_transaction()
  open("Tally.hs")
  finding("invariant-broken", "\nbefore: ")
  go_to("atomically (")
  type_keys("f(i$ <Esc>A >> <Esc>j^dwkJ")
  settles_on("✓1")
  assert(vim.bo.modified)
end

function tests.a_quick_fix_joins_the_transactions_and_a_hover_gives_the_verdict()
  open("Tally.hs")
  finding("invariant-broken", "\nbefore: ")
  go_to("atomically (")
  vim.ui.select = function(actions, options, choose)
    expect(options.format_item(actions[1]), "Join the adjacent transactions")
    choose(actions[1])
  end
  vim.lsp.buf.code_action()
  settles_on("✓1")
  go_to("atomically $ do")
  expect(window_after(vim.lsp.buf.hover):lower(), "verified")
  expect(window_after(command("Interlock transform")), "n : items")
end

local function lens(title)
  eventually("no lens says " .. title, function()
    return vim.inspect(vim.lsp.codelens.get(vim.api.nvim_get_current_buf())):find(title, 1, true)
  end)
end

local function add_a_suggested_invariant(action)
  open("Counter.hs")
  lens("Suggest invariants")
  go_to("TVar Int")
  local function first(items, _, choose)
    choose(items[1])
  end
  vim.ui.select = first
  vim.fn.inputlist = function()
    return 1
  end
  action()
  settles_on("✓2")
  lens("transaction verified")
  expect(text_of(0), "{- INVARIANT Counter :: count >= 0 -}")
end

function tests.an_action_adds_a_suggested_invariant()
  add_a_suggested_invariant(vim.lsp.buf.code_action)
end

function tests.a_lens_adds_a_suggested_invariant()
  -- In 0.7, Neovim's own refresh fails if the buffer closes before the answer.
  local refresh, refreshes = vim.lsp.codelens.refresh, 0
  vim.lsp.codelens.refresh = function()
    refreshes = refreshes + 1
  end
  add_a_suggested_invariant(vim.lsp.codelens.run)
  vim.lsp.codelens.refresh = refresh
  assert(refreshes == 0)
end

function tests.a_command_adds_a_suggested_invariant()
  add_a_suggested_invariant(command("Interlock suggest"))
end

function tests.a_field_is_renamed_from_an_annotation()
  open("Tally.hs")
  finding("invariant-broken")
  go_to("total -}")
  vim.lsp.buf.rename("running")
  eventually("the old name is still there", function()
    return not text_of(0):find("total")
  end)
  expect(text_of(0), "(running tally)")
end

function tests.a_deadlock_goes_and_comes_back_with_unsaved_edits()
  open("deadlock.mil")
  assert(vim.bo.filetype == "mil" and vim.b.current_syntax == "mil")
  finding("lock-order", "\nthread ")
  go_to("r3 := r1;")
  type_keys("2dd")
  settles_on("✓1")
  type_keys("Or3 := r1; r1 := r2; r2 := r3<CR>fork first[right,left]<Esc>")
  finding("lock-order")
  assert(vim.bo.modified)
end

function tests.a_hover_shows_the_order_of_a_block()
  open("deadlock.mil")
  finding("lock-order")
  go_to("second forall")
  expect(window_after(vim.lsp.buf.hover), "a ≺ b")
  expect(window_after(command("Interlock locks")), "left ≺ right  (cycle)")
end

function tests.a_restart_brings_a_new_server()
  open("deadlock.mil")
  finding("lock-order")
  local old = require("interlock.server").clients()[1].id
  vim.cmd("Interlock restart")
  go_to("r3 := r1;")
  type_keys("2dd")
  settles_on("✓1")
  assert(require("interlock.server").clients()[1].id ~= old)
end

function tests.the_health_check_finds_the_server()
  vim.cmd("checkhealth interlock")
  eventually("no report", function()
    return text_of(0):find("OK:? interlock %d")
  end)
end

local passed, failed = 0, 0
for _, name in ipairs(vim.fn.sort(vim.tbl_keys(tests))) do
  local ok, failure = xpcall(tests[name], debug.traceback)
  io.stdout:write(("\ntest %s ... %s"):format(name, ok and "ok" or "FAILED\n" .. failure))
  passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
  vim.cmd("silent! %bwipeout!")
end
io.stdout:write(("\n%d passed, %d failed\n"):format(passed, failed))
vim.cmd(failed == 0 and "qall!" or "cquit")
