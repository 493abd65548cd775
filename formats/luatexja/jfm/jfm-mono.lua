-- Every character fills a square, and only kanjiskip and xkanjiskip come between characters.
luatexja.jfont.define_jfm { dir = 'yoko', zw = 1, zh = 1, [0] = { width = 1, height = 0.88, depth = 0.12 } }
