-- Makes the table that the engine and the other files share. The engine sets `host` while a job runs Lua.

local version, revision = ...
local engine = { functions = {}, host = function() return false, "no document is being typeset" end }

-- Asks the engine for something. It answers whether it could, and then with results or a message.
local function answer(could, ...)
  if not could then error(..., 3) end
  return ...
end
function engine.ask(...) return answer(engine.host(...)) end

-- A library in which everything else is an error that says what was wanted.
function engine.library(name, members)
  return setmetatable(members, {
    __index = function(_, key) error("rjtex does not support " .. name .. "." .. tostring(key), 2) end,
  })
end

function engine.call_function(number)
  local run = engine.functions[number] or error("there is no Lua function " .. number, 0)
  run(number)
end

status = engine.library("status", { luatex_version = version, luatex_revision = revision })

return engine
