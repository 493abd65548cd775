-- The metrics of pTeX's jis.tfm. Written by scripts/make_luatexja_tables.py.

local function members(characters, ...)
  local list = { ... }
  for _, code in utf8.codes(characters) do list[#list + 1] = code end
  return list
end

local function spaces(rows)
  local by_class = {}
  for _, row in ipairs(rows) do
    for _, class in ipairs(row.before) do by_class[class] = row[1] end
  end
  return by_class
end

local jfm = {
  dir = 'yoko',
  zh = 0.9524296,
  zw = 1,
  [0] = {
    width = 1, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.5, 0, 0.5 }, before = { 1 } },
      { { 0.25, 0, 0.25 }, before = { 3 } },
    },
  },
  [1] = {
    chars = members('‘“〈《「『【〔〖〘〝（［｛｟'),
    width = 0.5, height = 0.808122085, depth = 0.144307515, align = 'right',
    glue = spaces {
      { { 0.25, 0, 0.25 }, before = { 3 } },
    },
  },
  [2] = {
    chars = members('’”、〉》」』】〕〗〙〟），］｝｠'),
    width = 0.5, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.5, 0, 0.5 }, before = { 0, 1, 5 } },
      { { 0.25, 0, 0.25 }, before = { 3 } },
    },
  },
  [3] = {
    chars = members('・：；'),
    width = 0.5, height = 0.808122085, depth = 0.144307515, align = 'middle',
    glue = spaces {
      { { 0.25, 0, 0.25 }, before = { 0, 1, 2, 4, 5 } },
      { { 0.5, 0, 0.5 }, before = { 3 } },
    },
  },
  [4] = {
    chars = members('。．'),
    width = 0.5, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.5, 0, 0 }, before = { 0, 1, 5 } },
      { { 0.75, 0, 0.25 }, before = { 3 } },
    },
  },
  [5] = {
    chars = members('―‥…'),
    width = 1, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.5, 0, 0.5 }, before = { 1 } },
      { { 0.25, 0, 0.25 }, before = { 3 } },
    },
    kern = spaces {
      { 0, before = { 5 } },
    },
  },
  [99] = {
    chars = members('', 'boxbdd', 'parbdd'),
  },
}

luatexja.jfont.define_jfm(jfm)
