-- The callbacks, and what JFM files and callbacks see of LuaTeX-ja.

local engine = ...
local ask, library = engine.ask, engine.library

-- For each callback, its type, its default and its functions with their descriptions, in order.
local callbacks = {}

local function callback_called(name)
  return callbacks[name] or error("rjtex does not support the callback '" .. tostring(name) .. "'", 3)
end

local function position(name, description)
  for index, entry in ipairs(callbacks[name] or {}) do
    if entry.description == description then return index end
  end
end

local function announce_changes()
  ask("callbacks", #callbacks["luatexja.find_char_class"] > 0, #callbacks["luatexja.set_width"] > 0)
end

local function call(name, value, ...)
  local callback = callback_called(name)
  if #callback == 0 and callback.default then return callback.default(value, ...) end
  for _, entry in ipairs(callback) do
    if callback.type == "exclusive" then return entry.run(value, ...) end
    local result = entry.run(value, ...)
    if callback.type == "data" then value = result end
  end
  return value
end

local function number_of(name) return ask("register", name) end

luatexbase = library("luatexbase", {
  add_to_callback = function(name, run, description, priority)
    local callback = callback_called(name)
    if type(run) ~= "function" or type(description) ~= "string" then
      error("luatexbase.add_to_callback needs a function and a description", 2)
    end
    local index = math.max(1, math.min(priority or #callback + 1, #callback + 1))
    table.insert(callback, index, { run = run, description = description })
    announce_changes()
  end,
  remove_from_callback = function(name, description)
    local callback = callback_called(name)
    local index = position(name, description) or error("'" .. description .. "' is not in the callback " .. name, 2)
    local entry = table.remove(callback, index)
    announce_changes()
    return entry.run, description
  end,
  in_callback = function(name, description) return position(name, description) ~= nil end,
  priority_in_callback = function(name, description) return position(name, description) or false end,
  create_callback = function(name, kind, default)
    if callbacks[name] then error("the callback '" .. name .. "' exists already", 2) end
    if kind ~= "data" and kind ~= "simple" and kind ~= "exclusive" then
      error("rjtex does not support callbacks of type '" .. tostring(kind) .. "'", 2)
    end
    callbacks[name] = { type = kind, default = default }
  end,
  call_callback = call,
  provides_module = function(module) texio.write_nl("log", "Lua module: " .. module.name) end,
  registernumber = function(name) return number_of(name) or false end,
  attributes = setmetatable({}, { __index = function(_, name) return number_of(name) end }),
})

for _, name in ipairs { "load_jfm", "define_jfont", "define_font", "find_char_class", "set_width" } do
  luatexbase.create_callback("luatexja." .. name, "data")
end

-- Older callbacks look classes up in the JFM itself, and take set_width's last argument for a class's number.
local function in_both_styles(jfm)
  setmetatable(jfm.char_type, { __index = function(_, class) return type(class) == "table" and class or nil end })
  return setmetatable(jfm, { __index = jfm.char_type })
end

local fonts = setmetatable({}, {
  __index = function(known, id)
    local info = ask("japanese font", id)
    known[id] = info and in_both_styles(info)
    return rawget(known, id)
  end,
})

local jfont = library("luatexja.jfont", {
  define_jfm = function(jfm) engine.jfm = jfm end,
  jfm_feature = false,
  font_metric_table = fonts,
})
luatexja = library("luatexja", { jfont = jfont })

function engine.run_jfm(file, features)
  engine.jfm, jfont.jfm_feature = nil, features
  file()
  return engine.jfm
end

function engine.has_callback(name) return #callbacks["luatexja." .. name] > 0 end

function engine.load_jfm(jfm, name)
  return call("luatexja.load_jfm", in_both_styles(jfm), name, jfont.jfm_feature or nil)
end

function engine.define_jfont(id)
  local info = call("luatexja.define_font", call("luatexja.define_jfont", fonts[id], id), id)
  fonts[id] = info
  return info
end

function engine.find_char_class(id, code) return call("luatexja.find_char_class", 0, fonts[id], code) end

function engine.set_width(id, number)
  local class = fonts[id].char_type[number]
  local shift = call("luatexja.set_width", { left = class.left, down = class.down }, fonts[id], class)
  return shift.left, shift.down
end
