-- LuaTeX's view of TeX, as far as it needs no nodes.

local engine = ...
local ask, library = engine.ask, engine.library

local AS_TEXT = -2

local function printer(manner)
  return function(...)
    local texts, manner = table.pack(...), manner
    if manner ~= "text" and texts.n > 1 and type(texts[1]) == "number" then
      -- The number of a catcode table that does not exist means the current codes, and a document can make none.
      manner = table.remove(texts, 1) == AS_TEXT and "text" or manner
    end
    for _, text in ipairs(type(texts[1]) == "table" and texts[1] or texts) do ask("print", manner, text) end
  end
end

-- Every assignment may begin with the word "global".
local function assigner(request, kind)
  return function(first, ...)
    if first == "global" then ask(request, kind, true, ...) else ask(request, kind, false, first, ...) end
  end
end

local members = {
  print = printer("line"),
  sprint = printer("part"),
  write = printer("text"),
  round = function(number) return math.floor(number + 0.5) end,
  sp = function(length) return type(length) == "number" and tex.round(length) or ask("length", length) end,
  error = function(message, help) ask("error", message, table.concat(help or {}, "\n")) end,
  get = function(name) return (ask("get", "parameter", name)) end,
  set = assigner("set", "parameter"),
  getglue = function(key) return ask("get", "skip", key) end,
  setglue = assigner("set", "skip"),
  luatexversion = status.luatex_version,
  luatexrevision = status.luatex_revision,
}

function members.getbox(key)
  local width, height, depth = ask("box", key)
  local function refuse() error("rjtex does not support changing a box from Lua", 2) end
  local size = width and library("node", { width = width, height = height, depth = depth })
  return size and setmetatable({}, { __index = size, __newindex = refuse })
end
members.box = setmetatable({}, { __index = function(_, key) return members.getbox(key) end })

for _, kind in ipairs { "count", "dimen", "toks", "attribute", "catcode", "lccode", "uccode", "sfcode" } do
  local function get(key) return ask("get", kind, key) end
  members["get" .. kind], members["set" .. kind] = get, assigner("set", kind)
  members[kind] = setmetatable({}, {
    __index = function(_, key) return get(key) end,
    __newindex = function(_, key, value) ask("set", kind, false, key, value) end,
  })
end

tex = setmetatable(members, {
  __index = function(_, name) return members.get(name) end,
  __newindex = function(_, name, value) ask("set", "parameter", false, name, value) end,
})

local TARGETS = { term = true, log = true, ["term and log"] = true }

local function writer(starts_line)
  return function(...)
    local texts = { ... }
    local target = #texts > 1 and TARGETS[texts[1]] and table.remove(texts, 1) or "term and log"
    for _, text in ipairs(texts) do ask("log", target, text, starts_line) end
  end
end

texio = library("texio", { write = writer(false), write_nl = writer(true) })

token = library("token", {
  scan_int = function() return ask("scan", "int") end,
  scan_dimen = function() return ask("scan", "dimen") end,
  scan_argument = function() return ask("scan", "argument") end,
  scan_keyword = function(word) return ask("scan", "keyword", word) end,
  is_defined = function(name) return ask("defined", name) end,
  get_macro = function(name) return ask("macro", name) end,
})

font = library("font", { current = function(id)
  if id then error("rjtex does not support selecting a font with font.current", 2) end
  return ask("font")
end })

lua = library("lua", { version = _VERSION, get_functions_table = function() return engine.functions end })

for _, name in ipairs { "callback", "fonts", "img", "lang", "lfs", "lpeg", "luaotfload", "md5", "mplib", "node", "pdf" } do
  _G[name] = library(name, {})
end
