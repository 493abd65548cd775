-- The metrics of pTeX's min10.tfm. Written by scripts/make_luatexja_tables.py.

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
  kanjiskip = { 0, 0.0952395304, 0 },
  xkanjiskip = { 0.238097267, 0.1904801, 0.119049153 },
  zh = 0.9524296,
  zw = 1,
  [0] = {
    width = 1, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.111608, 0, 0.111608 }, before = { 3 } },
      { { 0.316224, 0, 0.316224 }, before = { 4 } },
      { { 0.238097, 0, 0.238097 }, before = { 5 } },
      { { 0.476196, 0, 0.476196 }, before = { 6 } },
    },
  },
  [1] = {
    chars = members('〉》」』】〕〗〙〟）］｝'),
    width = 0.523804, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.476196, 0, 0.238097 }, before = { 0, 3, 6, 7, 12, 13, 14 } },
      { { 0, 0.476196, 0 }, before = { 1, 11 } },
      { { 0.238097, 0.238097, 0.238097 }, before = { 2, 4, 5, 10 } },
    },
  },
  [2] = {
    chars = members('゛゜'),
    width = 0.367552, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.632447, 0, 0.238097 }, before = { 0, 7, 12, 13, 14 } },
      { { 0, 0.316224, 0 }, before = { 2, 10 } },
      { { 0.476196, 0, 0.238097 }, before = { 3, 4, 5 } },
      { { 0.238097, 0.238097, 0.238097 }, before = { 6 } },
    },
  },
  [3] = {
    chars = members('∴♀♂〃々ぁぃぅぇぉっゃょゎゕゖゞァィゥェォッャュョヮヵヶㇰㇱㇲㇳㇴㇵㇶㇷㇸㇹㇺㇻㇼㇽㇾㇿ＄￠￡'),
    width = 0.776784, height = 0.808122085, depth = 0.144307515, align = 'middle',
    glue = spaces {
      { { 0.111608, 0, 0.111608 }, before = { 0, 1, 7, 11, 12, 13, 14 } },
      { { 0, 0.316224, 0 }, before = { 2, 10 } },
      { { 0.316224, 0, 0.316224 }, before = { 4 } },
      { { 0.238097, 0, 0.238097 }, before = { 5 } },
      { { 0.476196, 0, 0.476196 }, before = { 6 } },
    },
  },
  [4] = {
    chars = members('´‐‖‘’・！：；｀｜'),
    width = 0.367552, height = 0.808122085, depth = 0.144307515, align = 'middle',
    glue = spaces {
      { { 0.316224, 0, 0.316224 }, before = { 0, 1, 3, 7, 11, 12, 13, 14 } },
      { { 0, 0.316224, 0 }, before = { 2, 4, 5, 10 } },
      { { 0.238097, 0.238097, 0.238097 }, before = { 6 } },
    },
  },
  [5] = {
    chars = members('§¨°“”′″ゝヽ？＾'),
    width = 0.523804, height = 0.808122085, depth = 0.144307515, align = 'middle',
    glue = spaces {
      { { 0.238097, 0, 0.238097 }, before = { 0, 1, 3, 7, 11, 12, 13, 14 } },
      { { 0, 0.316224, 0 }, before = { 2, 4, 5, 10 } },
      { { 0.238097, 0.238097, 0.238097 }, before = { 6 } },
    },
  },
  [6] = {
    chars = members('〈《「『【〔〖〘〝（［｛｟'),
    width = 0.523804, height = 0.808122085, depth = 0.144307515, align = 'right',
    glue = spaces {
      { { 0.111608, 0, 0.111608 }, before = { 3 } },
      { { 0.316224, 0, 0.316224 }, before = { 4 } },
      { { 0.238097, 0, 0.238097 }, before = { 5 } },
      { { 0, 0.476196, 0 }, before = { 6 } },
    },
  },
  [7] = {
    chars = members('うくぐけげすずりテデヤ'),
    width = 1, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.111608, 0, 0.111608 }, before = { 3 } },
      { { 0.316224, 0, 0.316224 }, before = { 4 } },
      { { 0.238097, 0, 0.238097 }, before = { 5 } },
      { { 0.476196, 0, 0.238097 }, before = { 6 } },
    },
    kern = spaces {
      { -0.05, before = { 10, 11 } },
    },
  },
  [10] = {
    chars = members('，．'),
    width = 0.367552, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.632447, 0, 0.238097 }, before = { 0, 7, 12, 13, 14 } },
      { { 0, 0.316224, 0 }, before = { 2, 10 } },
      { { 0.476196, 0, 0.238097 }, before = { 3, 4, 5 } },
      { { 0.238097, 0.238097, 0.238097 }, before = { 6 } },
    },
  },
  [11] = {
    chars = members('、'),
    width = 0.523804, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.476196, 0, 0.238097 }, before = { 0, 3, 6, 7, 12, 13, 14 } },
      { { 0, 0.476196, 0 }, before = { 1, 11 } },
      { { 0.238097, 0.238097, 0.238097 }, before = { 2, 4, 5, 10 } },
    },
  },
  [12] = {
    chars = members('アイウオケゲサザソゾチヂツヅトドナフブプミメラリワヲ'),
    width = 1, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.111608, 0, 0.111608 }, before = { 3 } },
      { { 0.316224, 0, 0.316224 }, before = { 4 } },
      { { 0.238097, 0, 0.238097 }, before = { 5 } },
      { { 0.476196, 0, 0.238097 }, before = { 6 } },
    },
    kern = spaces {
      { -0.1, before = { 10, 11 } },
    },
  },
  [13] = {
    chars = members('クグタダ'),
    width = 1, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.111608, 0, 0.111608 }, before = { 3 } },
      { { 0.316224, 0, 0.316224 }, before = { 4 } },
      { { 0.238097, 0, 0.238097 }, before = { 5 } },
      { { 0.476196, 0, 0.238097 }, before = { 6 } },
    },
    kern = spaces {
      { -0.15, before = { 10, 11 } },
    },
  },
  [14] = {
    chars = members('ノ'),
    width = 1, height = 0.808122085, depth = 0.144307515,
    glue = spaces {
      { { 0.111608, 0, 0.111608 }, before = { 3 } },
      { { 0.316224, 0, 0.316224 }, before = { 4 } },
      { { 0.238097, 0, 0.238097 }, before = { 5 } },
      { { 0.476196, 0, 0.238097 }, before = { 6 } },
    },
    kern = spaces {
      { -0.2, before = { 10, 11 } },
    },
  },
  [99] = {
    chars = members('', 'boxbdd', 'parbdd'),
  },
}

luatexja.jfont.define_jfm(jfm)
