-- Lists glyphs by their numbers in Adobe-Japan1.
luatexja.jfont.define_jfm {
  version = 3, dir = 'yoko', zw = 1, zh = 1,
  [0] = { width = 1, height = 0.88, depth = 0.12, glue = { [1] = { 0.5, 0, 0 } } },
  [1] = { chars = { 'AJ1-8705' }, width = 1.5, height = 0.88, depth = 0.12, align = 'middle' },
  [2] = { chars = { 'AJ1-231', 'AJ1-264' }, width = 0.75, height = 0.88, depth = 0.12, align = 'right' },
}
