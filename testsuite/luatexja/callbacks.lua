luatexbase.add_to_callback('luatexja.load_jfm', function(jfm, name)
  if name == 'jis' then jfm.chars[0x3042] = 2 end
  return jfm
end, 'close あ')
luatexbase.add_to_callback('luatexja.define_jfont', function(font, number)
  font.opener = font.var == 'x' and 0x3044 or nil
  return font
end, 'choose')
luatexbase.add_to_callback('luatexja.find_char_class', function(class, font, char)
  return class == 0 and char == font.opener and 1 or class
end, 'open い')
luatexbase.add_to_callback('luatexja.set_width', function(shift, font, class)
  if font.opener then shift.down = shift.down + class.height // 4 end
  return shift
end, 'lower')
