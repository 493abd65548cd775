-- For vertical writing: every character keeps the advance that its font gives it.
luatexja.jfont.define_jfm { dir = 'tate', zw = 1, zh = 1, [0] = { width = 'prop', height = 0.5, depth = 0.5 } }
