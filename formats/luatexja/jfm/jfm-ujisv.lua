-- The default JFM for vertical writing. Written by scripts/make_luatexja_tables.py.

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
  kanjiskip = { 0, 0.25, 0 },
  version = 3,
  xkanjiskip = { 0.25, 0.25, 0.125 },
  zh = 1,
  zw = 1,
  [0] = {
    width = 1, height = 0.5, depth = 0.5, align = 'middle', round_threshold = 0.01,
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6, 7, 8, 107, 207 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
    kern = spaces {
      { 0, before = { 307 } },
    },
  },
  [1] = {
    chars = members('‘“〈《「『【〔〖〘〝（［｛｟'),
    width = 0.5, height = 0.5, depth = 0.5, align = 'right',
    glue = spaces {
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 0, 1, 4, 5, 6, 7, 8, 100, 105, 107, 200, 207 } },
      { { 0, 0, 0, kanjiskip_shrink = 1, kanjiskip_stretch = 1 }, before = { 2 } },
      { { 0.25, 0, 0.25, priority = 1 }, before = { 3 } },
    },
  },
  [2] = {
    chars = members('’”〉》」』】〕〗〙〟）］｝｠、，'),
    width = 0.5, height = 0.5, depth = 0.5,
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 0 }, before = { 0, 1, 5, 6, 7, 8, 100, 105, 107, 200, 207 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
  },
  [3] = {
    chars = members('・：；·'),
    width = 0.5, height = 0.5, depth = 0.5, align = 'middle',
    glue = spaces {
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 0, 1, 2, 4, 5, 6, 7, 8, 100, 105, 107, 200, 207 } },
      { { 0.5, 0, 0.25, priority = 1 }, before = { 3 } },
    },
  },
  [4] = {
    chars = members('。．'),
    width = 0.5, height = 0.5, depth = 0.5,
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 0 }, before = { 0, 1, 5, 6, 7, 8, 100, 105, 107, 200, 207 } },
      { { 0.75, 0, 0.25, kanjiskip_stretch = 1, priority = 1, ratio = 0.333333333 }, before = { 3 } },
    },
  },
  [5] = {
    chars = members('—―‥…〳〴〵'),
    width = 1, height = 0.5, depth = 0.5,
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
    kern = spaces {
      { 0, before = { 5, 105 } },
    },
  },
  [6] = {
    chars = members('？！‼⁇⁈⁉'),
    width = 1, height = 0.5, depth = 0.5,
    glue = spaces {
      { { 1, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 0, 7, 107, 200, 207 } },
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6, 8 } },
      { { 0.75, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
    kern = spaces {
      { 0, before = { 5, 105 } },
    },
  },
  [7] = {
    chars = members('｡｢｣､･ｦｧｨｩｪｫｬｭｮｯｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐ'
      .. 'ﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ'),
    cids = { { 8950, 9353 }, { 10185, 10195 } },
    width = 0.5, height = 0.5, depth = 0.5,
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6, 7, 8 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
  },
  [8] = {
    chars = members('─━│┃┄┅┆┇┈┉┊┋┌┍┎┏┐┑┒┓└┕┖┗┘┙┚┛├┝┞┟┠┡┢┣┤┥┦┧┨┩┪┫┬┭┮┯'
      .. '┰┱┲┳┴┵┶┷┸┹┺┻┼┽┾┿╀╁╂╃╄╅╆╇╈╉╊╋╌╍╎╏═║╒╓╔╕╖╗╘╙╚╛╜╝╞╟'
      .. '╠╡╢╣╤╥╦╧╨╩╪╫╬╭╮╯╰╱╲╳╴╵╶╷╸╹╺╻╼╽╾╿'),
    width = 1, height = 0.5, depth = 0.5,
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
    kern = spaces {
      { 0, before = { 8 } },
    },
  },
  [99] = {
    chars = members('', 'boxbdd', 'glue'),
  },
  [100] = {
    chars = members('', 'nox_alchar'),
    width = 1, height = 0.5, depth = 0.5, align = 'middle', round_threshold = 0.01,
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6, 7, 8, 107, 207 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
    kern = spaces {
      { 0, before = { 307 } },
    },
  },
  [105] = {
    chars = members('゠–'),
    width = 0.5, height = 0.5, depth = 0.5, align = 'middle',
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
    kern = spaces {
      { 0, before = { 5, 105 } },
    },
  },
  [107] = {
    chars = members(''),
    cids = { { 13274, 13294 } },
    width = 0.333333333, height = 0.5, depth = 0.5,
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6, 8, 107 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
  },
  [199] = {
    chars = members('', 'parbdd'),
  },
  [200] = {
    chars = members('〱〲'),
    width = 2, height = 0.5, depth = 0.5, align = 'middle', round_threshold = 0.01,
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6, 7, 8, 107, 207 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
    kern = spaces {
      { 0, before = { 307 } },
    },
  },
  [207] = {
    chars = members(''),
    cids = { { 13254, 13273 } },
    width = 0.25, height = 0.5, depth = 0.5,
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6, 8, 207 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
  },
  [307] = {
    chars = members('゙゚'),
    width = 0, height = 0.5, depth = 0.5, align = 'right',
    glue = spaces {
      { { 0.5, 0, 0.5, kanjiskip_stretch = 1, ratio = 1 }, before = { 1 } },
      { { 0, 0, 0, kanjiskip_shrink = 1 }, before = { 2, 4, 6, 8 } },
      { { 0.25, 0, 0.25, priority = 1, ratio = 1 }, before = { 3 } },
    },
  },
}

for _, class in pairs(jfm) do
  for _, span in ipairs(type(class) == 'table' and class.cids or {}) do
    for cid = span[1], span[2] do table.insert(class.chars, 'AJ1-' .. cid) end
  end
end

if (luatexja.jfont.jfm_feature or {}).beginpar_middledot_zw then
  jfm[199].kern = { [3] = 0.25 }
end
luatexja.jfont.define_jfm(jfm)
