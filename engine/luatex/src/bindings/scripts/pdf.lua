-- The library `pdf`.
local engine, native = require "rjtex", require "rjtex.native.pdf"
local members = { reserveobj = native.reserve, getpageref = native.page, pageref = native.page }
members.getcreationdate, members.getpos = native.creation_date, native.position

local KINDS = { file = { is_file = true }, stream = { is_stream = true }, streamfile = { is_file = true, is_stream = true } }

-- Takes a table, or: [number,] [kind,] data [, entries]. An object is written if anything refers to it.
function members.obj(first, ...)
  if type(first) == "table" then
    local entries = first.type == "stream" and (first.attr or "") or nil
    return native.define(first.objnum, first.string or first.file, not first.string, entries)
  end
  local reserved = type(first) == "number" and first or nil
  local kind, data, entries = select(reserved and 2 or 1, first, ...)
  if not data then return native.define(reserved, kind, false) end
  kind = KINDS[kind] or error("there is no kind of object `" .. kind .. "'", 2)
  return native.define(reserved, data, kind.is_file or false, kind.is_stream and (entries or "") or nil)
end
members.immediateobj = members.obj
function members.refobj() end

function members.getlastobj() return (native.last()) end
function members.getlastlink() return (select(2, native.last())) end
function members.getlastannot() return (select(3, native.last())) end
function members.gethpos() return (native.position()) end
function members.getvpos() return (select(2, native.position())) end
function members.mapfile(name) native.map(name, true) end
function members.mapline(line) native.map(line, false) end
function members.print(mode, code) native.print(code and mode or "origin", code or mode) end
function members.newcolorstack(initial, mode, starts_pages)
  return native.color_stack(initial, mode or "origin", starts_pages or false)
end

for owner in ("catalog info names trailer pagesattributes pageattributes pageresources"):gmatch("%S+") do
  local entries
  members["get" .. owner] = function() return entries end
  members["set" .. owner] = function(code)
    entries = code
    native.set_entries(owner, code or "")
  end
end

local VARIABLES = "majorversion minorversion compresslevel objcompresslevel decimaldigits imageresolution gentounicode \z
  inclusionerrorlevel ignoreunknownimages suppressoptionalinfo omitcidset omitcharset recompress linkmargin destmargin \z
  xformmargin trailerid"
local function add_variable(name, keyword)
  local variable = "pdfvariable " .. (keyword or name)
  members["get" .. name] = function() return tex.get(variable) end
  members["set" .. name] = function(value) tex.set("global", variable, value) end
end
for name in VARIABLES:gmatch("%S+") do add_variable(name) end
if engine.has "OmitsPdfInfo" then
  add_variable("omitinfo", "omitinfodict")
  add_variable("omitmediabox")
end
if engine.has "OmitsProcedureSets" then
  add_variable("omitprocset")
  add_variable("ptexprefix")
end
function members.getorigin() return tex.get("pdfvariable horigin"), tex.get("pdfvariable vorigin") end
return members
