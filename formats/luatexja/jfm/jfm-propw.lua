-- Every character keeps the width that its font gives it, and is as tall as a square.
luatexja.jfont.define_jfm { dir = 'yoko', zw = 1, zh = 1, [0] = { width = 'prop', height = 0.88, depth = 0.12 } }
