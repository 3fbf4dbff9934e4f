-- Edits main.mrl as a user would, through Neovim's own client, and writes what Neovim then shows to seen.json.
local seen = {}

local function wait(what, condition)
  assert(vim.wait(30000, condition, 10), "waited in vain for " .. what)
end

local function marks(buffer)
  return vim.tbl_map(function(found)
    local line = vim.api.nvim_buf_get_lines(buffer, found.lnum, found.lnum + 1, true)[1]
    return line:sub(found.col + 1, found.end_col)
  end, vim.diagnostic.get(buffer))
end

local function go(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "c") > 0, pattern)
end

local function ask(method, more)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(), more or {})
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 30000)))
  assert(not answer.error, vim.inspect(answer.error))
  return answer.result
end

local function session()
  vim.o.hidden, vim.o.expandtab, vim.o.shiftwidth, vim.o.tabstop = true, true, 2, 2
  vim.cmd("edit main.mrl")
  local main = vim.api.nvim_get_current_buf()
  wait("diagnostics", function() return #marks(main) > 0 end)
  seen.marked = marks(main)

  go("TOTLA")
  local fix = ask("codeAction", { range = vim.lsp.util.make_range_params().range, context = { diagnostics = {} } })[1]
  vim.lsp.util.apply_workspace_edit(fix.edit, "utf-16")
  wait("the fix", function() return #marks(main) == 0 end)

  go("FOR")
  seen.hover = vim.lsp.util.convert_input_to_markdown_lines(ask("hover").contents)[1]
  go("Show|\\zs")
  seen.signature = vim.lsp.util.convert_signature_help_to_markdown_lines(ask("signatureHelp"))[1]
  go("Call|\\zs")
  seen.completion = vim.tbl_map(function(item) return item.word end,
    vim.lsp.util.text_document_completion_list_to_complete_items(ask("completion"), ""))
  seen.outline = vim.tbl_map(function(item) return item.text end, vim.lsp.util.symbols_to_items(ask("documentSymbol"), main))
  seen.references = #ask("references", { context = { includeDeclaration = true } })

  vim.lsp.buf.definition()
  wait("the definition", function() return vim.api.nvim_get_current_buf() ~= main end)
  seen.definition = vim.fn.expand("%:t") .. ":" .. vim.fn.line(".")
  vim.api.nvim_buf_set_lines(0, 1, 1, true, { "PTR.unsaved" })
  wait("the include's error", function() return #marks(main) > 0 end)
  seen.markedForInclude = marks(main)
  vim.api.nvim_buf_set_lines(0, 1, 2, true, {})
  wait("the include's repair", function() return #marks(main) == 0 end)

  go("TOTAL")
  vim.lsp.buf.rename("SUM")
  wait("the rename", function() return vim.fn.search("SUM", "nc") > 0 end)
  vim.api.nvim_set_current_buf(main)
  vim.lsp.util.apply_text_edits(ask("formatting", vim.lsp.util.make_formatting_params()), main, "utf-16")
  vim.cmd("wall")
end

local ok, problem = pcall(session)
seen.problem = not ok and problem or nil
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
vim.cmd("qall!")
