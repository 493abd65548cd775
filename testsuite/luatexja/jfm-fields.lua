-- Uses every field and imaginary character of today's JFMs.
luatexja.jfont.define_jfm {
  version = 3, dir = 'yoko', zw = 1.1, zh = 1,
  kanjiskip = { 0.1, 0.2, 0 }, xkanjiskip = { 0.4, 0, 0 },
  [0] = {
    width = 1, height = 0.9, depth = 0.1, italic = 0.3,
    glue = { [10] = { 0.3, 0, 0, kanjiskip_natural = 2 }, [11] = { 0.6, 0, 0 }, [12] = { 0.9, 0, 0 }, [13] = { 1.2, 0, 0 } },
    kern = { [14] = 1.5, [1] = { 0.2, ratio = 1 } },
  },
  [1] = { chars = { 'ア', 0x30A4 }, width = 2, height = 1.2, depth = 0.5, align = 'middle', left = 0.2, down = 0.3 },
  [2] = { chars = { 'ウ*' }, width = 1.5, height = 0.9, depth = 0.1, align = 'right', left = -0.1, down = -0.2 },
  [3] = { chars = { 'エ' }, width = 'prop', height = 'prop', depth = 'prop', left = 0.2 },
  [4] = { chars = { 'オ' }, width = 1, height = 1, depth = 0.2, left = 0.4 },
  [10] = { chars = { 'alchar' } },
  [11] = { chars = { 'nox_alchar' } },
  [12] = { chars = { 'glue' } },
  [13] = { chars = { 'jcharbdd' } },
  [14] = { chars = { -1 }, kern = { [0] = 0.7 } },
}
