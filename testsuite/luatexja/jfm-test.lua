-- Has glue between the start of a box or paragraph and あ, and between あ and ウ.
local function class(chars, glue)
  return { chars = chars, width = 1, height = 0.88, depth = 0.12, glue = glue }
end
luatexja.jfont.define_jfm {
  version = 3, dir = 'yoko', zw = 1, zh = 1,
  [0] = class(),
  [1] = class({ 'あ' }, { [2] = { 1.41, 0, 0 } }),
  [2] = class({ 'ウ' }, { [3] = { 0.5, 0, 0 } }),
  [3] = class({ 'boxbdd' }, { [1] = { 1.2, 0, 0 } }),
  [4] = class({ 'parbdd' }, { [1] = { 2, 0, 0 } }),
}
