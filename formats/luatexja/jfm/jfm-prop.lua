-- Every character keeps the size that its font gives it.
luatexja.jfont.define_jfm { dir = 'yoko', zw = 1, zh = 1, [0] = { width = 'prop', height = 'prop', depth = 'prop' } }
