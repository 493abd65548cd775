-- The parts of Lua's and LuaTeX's libraries that need nothing of TeX but its files.
-- Nothing here starts a program or loads machine code, and files are written only where \openout may write.

local engine = ...
local ask, library = engine.ask, engine.library

-- Bytecode is refused, because Lua does not check it.
local load_any = load
function load(chunk, name, _, ...) return load_any(chunk, name, "t", ...) end

local function load_found(name, kind, ...)
  local source, path = ask("read", name, kind)
  if not source then return nil, "cannot open " .. name end
  return load_any(source:gsub("^\239\187\191", ""):gsub("^#", "--"), "@" .. path, "t", ...)
end

function loadfile(name, _, ...) return load_found(name, "other", ...) end

function dofile(name)
  local chunk, problem = loadfile(name)
  return (chunk or error(problem, 2))()
end

package = library("package", { loaded = { _G = _G }, preload = {} })

function require(name)
  local loaded = package.loaded
  if loaded[name] == nil then
    local path = ask("find", name, "lua") or ask("find", (name:gsub("%.", "/")), "lua")
    local chunk, problem = package.preload[name], "module '" .. name .. "' not found"
    if not chunk and path then chunk, problem = load_found(path, "lua") end
    local result = (chunk or error(problem, 2))(name)
    if result ~= nil then loaded[name] = result elseif loaded[name] == nil then loaded[name] = true end
  end
  return loaded[name]
end

kpse = library("kpse", {
  find_file = function(name, kind) return ask("find", name, type(kind) == "string" and kind or "tex") end,
})

os = library("os", { clock = os.clock, date = os.date, difftime = os.difftime, time = os.time })

-- A file is a string in memory, which reaches the disk when it is flushed or closed, or when the job ends.
local File, being_written = {}, {}
File.__index = File

local function read_one(file, format)
  local text, at = file.text or error("the file is not open for reading", 3), file.at
  format = type(format) == "string" and format:match("%a") or format
  if format == "n" then
    local digits, after = text:match("^%s*([%w.+-]+)()", at)
    file.at = after or at
    return digits and tonumber(digits)
  elseif format == "a" then
    file.at = #text + 1
    return text:sub(at)
  elseif at > #text then
    return nil
  elseif type(format) == "number" then
    file.at = at + format
    return text:sub(at, file.at - 1)
  end
  local line, ending, after = text:match("^([^\n]*)(\n?)()", at)
  file.at = after
  return format == "L" and line .. ending or line
end

function File:read(format, ...)
  local value = read_one(self, format or "l")
  if value and ... then return value, self:read(...) end
  return value
end

function File:lines(format) return function() return self:read(format) end end

function File:write(...)
  local pieces = self.pieces or error("the file is not open for writing", 2)
  pieces[#pieces + 1] = table.concat { ... }
  return self
end

function File:flush()
  if self.pieces then ask("write", self.name, table.concat(self.pieces)) end
  return self
end

function File:close()
  self:flush()
  being_written[self], self.pieces, self.text = nil, nil, nil
  return true
end

function engine.close_files()
  for file in pairs(being_written) do file:close() end
end

local function open(name, mode)
  mode = (mode or "r"):gsub("b", "")
  if mode == "r" then
    local text = ask("read", name, "other")
    if not text then return nil, name .. ": No such file or directory" end
    return setmetatable({ text = text, at = 1 }, File)
  elseif mode ~= "w" and mode ~= "a" then
    error("rjtex does not support the mode '" .. mode .. "' of io.open", 2)
  end
  local earlier = ask("writable", name, mode == "a")
  if not earlier then return nil, name .. ": Permission denied" end
  local file = setmetatable({ name = name, pieces = { earlier } }, File)
  being_written[file] = true
  return file
end

io = library("io", {
  open = open,
  close = File.close,
  lines = function(name, format) return assert(open(name)):lines(format) end,
  write = function(...) ask("log", "term", table.concat { ... }) end,
})

function print(...)
  local words = table.pack(...)
  for i = 1, words.n do words[i] = tostring(words[i]) end
  io.write(table.concat(words, "\t"), "\n")
end

function table.fastcopy(original)
  local copy = {}
  for key, value in pairs(original or {}) do copy[key] = type(value) == "table" and table.fastcopy(value) or value end
  return copy
end
table.copy = table.fastcopy

function string.utfcharacters(text) return text:gmatch(utf8.charpattern) end

function string.utfvalues(text)
  local following = text:utfcharacters()
  return function()
    local character = following()
    return character and utf8.codepoint(character)
  end
end

local function utf_sub(text, first, last)
  local length = assert(utf8.len(text))
  first, last = first or 1, last or -1
  first = math.max(first < 0 and length + first + 1 or first, 1)
  last = math.min(last < 0 and length + last + 1 or last, length)
  return first > last and "" or text:sub(utf8.offset(text, first), utf8.offset(text, last + 1) - 1)
end

local function utf_byte(text, first, last)
  local part = utf_sub(text, first or 1, last or first or 1)
  return utf8.codepoint(part, 1, #part)
end

utf = library("utf", { byte = utf_byte, char = utf8.char, len = utf8.len, sub = utf_sub })
unicode = library("unicode", { utf8 = utf })

for _, name in ipairs { "coroutine", "math", "string", "table", "utf8" } do package.loaded[name] = _G[name] end
for _, name in ipairs { "io", "kpse", "os", "package", "unicode" } do package.loaded[name] = _G[name] end
