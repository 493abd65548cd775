-- The metrics of pTeX's tmin10.tfm, for vertical writing. Written by scripts/make_luatexja_tables.py.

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
  dir = 'tate',
  kanjiskip = { 0, 0.0952395304, 0 },
  xkanjiskip = { 0.238097267, 0.1904801, 0.119049153 },
  zh = 0.9524296,
  zw = 1,
  [0] = {
    width = 1, height = 0.47621428, depth = 0.47621428, align = 'middle',
    glue = spaces {
      { { 0, 0, 0 }, before = { 1, 2, 5, 10 } },
      { { 0.111608, 0, 0.111608 }, before = { 3 } },
      { { 0.5, 0.19048, 0.5 }, before = { 6 } },
      { { 0.25, 0.19048, 0.25 }, before = { 7 } },
    },
  },
  [1] = {
    chars = members('，．'),
    width = 0.5, height = 0.47621428, depth = 0.47621428,
    glue = spaces {
      { { 0.5, 0.19048, 0.5 }, before = { 0, 3, 5, 6, 7 } },
      { { 0, 0, 0 }, before = { 1, 2, 4, 10 } },
    },
  },
  [2] = {
    chars = members('、。'),
    width = 0.5, height = 0.47621428, depth = 0.47621428,
    glue = spaces {
      { { 0.5, 0.19048, 0.5 }, before = { 0, 3, 5, 6, 7 } },
      { { 0, 0, 0 }, before = { 1, 2, 4, 10 } },
    },
  },
  [3] = {
    chars = members('〃々ぁぃぅぇぉっゃゅょゎゕゖゝゞァィゥェォッャュョヮヵヶヽヾㇰㇱㇲㇳㇴㇵㇶㇷㇸㇹㇺㇻㇼㇽㇾㇿ'),
    width = 0.776784, height = 0.47621428, depth = 0.47621428, align = 'middle',
    glue = spaces {
      { { 0.111608, 0, 0.111608 }, before = { 0, 3 } },
      { { 0, 0, 0 }, before = { 1, 2, 5, 10 } },
      { { 0.5, 0.19048, 0.5 }, before = { 6 } },
      { { 0.25, 0.19048, 0.25 }, before = { 7 } },
    },
  },
  [4] = {
    chars = members('！？'),
    width = 1, height = 0.47621428, depth = 0.47621428, align = 'middle',
    glue = spaces {
      { { 1, 0, 0.5 }, before = { 0, 3, 6, 7 } },
      { { 0, 0, 0 }, before = { 1, 2, 5, 10 } },
    },
  },
  [5] = {
    chars = members('―‥…'),
    width = 1, height = 0.47621428, depth = 0.47621428, align = 'middle',
    glue = spaces {
      { { 0, 0, 0 }, before = { 0, 1, 2, 3, 4, 5, 10 } },
      { { 0.25, 0.19048, 0.25 }, before = { 6, 7 } },
    },
  },
  [6] = {
    chars = members('‘“〈《「『【〔〖〘〝（［｛｟'),
    width = 0.5, height = 0.47621428, depth = 0.47621428, align = 'right',
    glue = spaces {
      { { 0, 0, 0 }, before = { 0, 1, 2, 3, 4, 5, 6, 8, 9 } },
      { { 0.25, 0, 0.25 }, before = { 7 } },
    },
  },
  [7] = {
    chars = members('‐‖・｜'),
    width = 0.5, height = 0.47621428, depth = 0.47621428, align = 'middle',
    glue = spaces {
      { { 0.25, 0.19048, 0.25 }, before = { 0, 4, 5, 6 } },
      { { 0.25, 0, 0.25 }, before = { 1, 2, 10 } },
      { { 0.111608, 0, 0.111608 }, before = { 3 } },
      { { 0, 0.19048, 0 }, before = { 7 } },
    },
  },
  [10] = {
    chars = members('’”〉》」』】〕〗〙〟）］｝｠'),
    width = 0.5, height = 0.47621428, depth = 0.47621428,
    glue = spaces {
      { { 0.5, 0.19048, 0.5 }, before = { 0, 3, 6 } },
      { { 0, 0, 0 }, before = { 1, 2, 4, 10 } },
      { { 0.25, 0.19048, 0.25 }, before = { 5, 7 } },
    },
  },
  [99] = {
    chars = members('', 'boxbdd', 'parbdd'),
  },
}

luatexja.jfont.define_jfm(jfm)
