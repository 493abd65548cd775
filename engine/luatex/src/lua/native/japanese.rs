//! Japanese fonts, for LuaTeX-ja's callbacks and for its patch to LaTeX's font selection.

use mlua::Result;
use rjtex_model::Scaled;

use crate::direction;
use crate::lua::GlyphCallbacks;
use crate::lua::host::Library;
use crate::settings::table;

pub(super) fn fill(library: &Library) -> Result<()> {
    library.add("font", |host, lua, (id, is_brief)| host.dialect()?.font_table(lua, id, is_brief))?;
    library.add("direction", |host, _, ()| Ok(direction::number(host.engine()?.orientation())))?;
    library.add("load_faceless", |host, _, (request, size, is_vertical): (String, i32, bool)| {
        let dialect = host.dialect()?;
        host.scan(|scanner| dialect.load_faceless(scanner, &request, Scaled(size), is_vertical))
    })?;
    library.add("replace_vertically", |host, _, pair| {
        host.dialect().map(|dialect| dialect.fonts.borrow_mut().vertical_replacements.push(pair))
    })?;
    library.add("set_math_letter", |host, _, (code, is_letter): (u32, bool)| {
        host.reader.state.initialize_code(table::MATH_LETTER, code.min(char::MAX.into()), is_letter.into());
        Ok(())
    })?;
    library.add("callbacks", |host, _, (find_char_class, set_width)| {
        host.dialect().map(|dialect| dialect.set_glyph_callbacks(GlyphCallbacks { find_char_class, set_width }))
    })
}
