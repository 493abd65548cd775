//! What each of the dialects' own primitives does.

use rjtex_arith::Random;
use rjtex_execute::assign::fonts;
use rjtex_execute::{Dialect, Engine, display_and_pause};
use rjtex_fonts::JfmDirection;
use rjtex_model::node::{Script, Whatsit};
use rjtex_model::{Flow, FontId, NameId, Node, Scope};
use rjtex_read::{Encoding, Lexeme, Lexicon, Mode, Origin, Value, sources};

use crate::primitives::{Primitive, Test, numbered};
use crate::settings::{self, int};
use crate::utilities::files;
use crate::{Ptex, conversions, directions, last_node, mends, tables};

pub(crate) fn expand(dialect: &Ptex, engine: &mut Engine, number: u32) -> Flow {
    let ((name, primitive), kanji) = (numbered(number), dialect.kanji);
    let owner = engine.reader.state.names.intern(name);
    let tokens = match primitive {
        Primitive::Kansuji => conversions::kansuji(engine)?,
        Primitive::Character => return mends::expand_character(engine),
        Primitive::Uchar => conversions::uchar(kanji, engine)?,
        Primitive::Ucharcat => conversions::ucharcat(kanji, engine)?,
        _ => return expand_to_text(dialect, engine, primitive, owner).and_then(|text| engine.reader.push_text(&text)),
    };
    engine.reader.push_tokens(&tokens, Origin::Inserted)
}

fn expand_to_text(dialect: &Ptex, engine: &mut Engine, primitive: Primitive, owner: NameId) -> Flow<String> {
    let number = match primitive {
        Primitive::Revision(part) => return Ok(part.text(engine.state().generation)),
        Primitive::FontName => return engine.scan().font().map(|font| engine.state().fonts[font].ptex_name(true)),
        Primitive::CreationDate => return Ok(dialect.creation_date(engine.state())),
        Primitive::FileModDate => return files::modification_date(engine, owner, dialect.creation.time_zone()),
        Primitive::FileSize => return files::size(engine, owner),
        Primitive::FileDump => return files::dump(engine, owner),
        Primitive::MdFiveSum => return files::md5_sum(engine, owner),
        Primitive::Strcmp => files::compare_strings(engine, owner)?,
        Primitive::FromCell(numbering) => conversions::from_cell(dialect.kanji, numbering, engine.scan().int()?),
        Primitive::FromUnicode => conversions::from_unicode(dialect.kanji, engine.scan().int()?),
        Primitive::ToUnicode => conversions::to_unicode(dialect.kanji, engine.scan().int()?),
        Primitive::ToJis => conversions::to_jis(dialect.kanji, engine.scan().int()?),
        Primitive::UniformDeviate => engine.scan().int().map(|bound| dialect.random(engine.state()).uniform(bound))?,
        _ => dialect.random(engine.state()).normal(),
    };
    Ok(number.to_string())
}

pub(crate) fn test(engine: &mut Engine, test: Test) -> Flow<bool> {
    Ok(match test {
        Test::Primitive => {
            engine.scan().original_meaning().map(|(lexeme, original)| original == Some(lexeme.meaning))?
        }
        Test::ListDirection(direction) => engine.orientation().direction == direction,
        Test::InFormula => engine.orientation().in_formula,
        Test::BoxDirection(_) | Test::BoxInFormula => {
            let number = engine.scan().register()?;
            let holds = |direction, in_formula| {
                test == Test::BoxDirection(direction) || test == Test::BoxInFormula && in_formula
            };
            engine.state().box_register(number).is_some_and(|content| holds(content.direction, content.in_formula))
        }
        Test::YokoFont | Test::TateFont => {
            let font = engine.scan().font()?;
            settings::font_direction(engine.state(), font)
                == Some(if test == Test::YokoFont { JfmDirection::Yoko } else { JfmDirection::Tate })
        }
    })
}

pub(crate) fn command(dialect: &Ptex, engine: &mut Engine, number: u32, lexeme: Lexeme) -> Flow {
    match numbered(number).1 {
        Primitive::InhibitGlue(inhibits) => engine.level().inhibits_glue = inhibits,
        Primitive::Direction(direction) => directions::change(engine, lexeme.meaning, direction)?,
        Primitive::ShowMode => display_and_pause(engine, show_mode)?,
        Primitive::InputEncoding => set_input_encoding(dialect, engine, lexeme.token.name().unwrap_or(NameId::EMPTY))?,
        Primitive::SetRandomSeed => _ = dialect.random.replace(Some(Random::new(engine.scan().int()?))),
        Primitive::Letter => dialect.mender.append_letter(engine)?,
        Primitive::ResetTimer => dialect.timer.set(engine.reader.files.finder.io().now()),
        _ => engine.append(Node::whatsit(Whatsit::Extension { primitive: number, value: 0, tokens: None })),
    }
    Ok(())
}

fn show_mode(engine: &mut Engine) -> Flow {
    let [spacing, x_spacing] =
        [int::AUTO_SPACING, int::AUTO_X_SPACING].map(|slot| if engine.state().int_at(slot) > 0 { "" } else { "no " });
    engine.reader.out().line(&format!("> {spacing}auto spacing mode; "));
    engine.reader.out().line(&format!("> {x_spacing}auto xspacing mode"));
    Ok(())
}

fn set_input_encoding(dialect: &Ptex, engine: &mut Engine, owner: NameId) -> Flow {
    let name = engine.scan().file_name(owner)?.0;
    let warning = match if name == "default" { Some(dialect.kanji.encoding) } else { Encoding::called(&name) } {
        Some(encoding) if sources::set_encoding(engine.reader, encoding) => return Ok(()),
        Some(_) => "Warning: \\epTeXinputencoding is ignored, since I am not reading from a file.".to_owned(),
        None => format!("Unknown encoding `{name}'"),
    };
    engine.reader.out().diagnostic(false, |out| out.line(&warning));
    Ok(())
}

pub(crate) fn assign(dialect: &Ptex, engine: &mut Engine, number: u32, scope: Scope) -> Flow {
    let ((name, primitive), kanji) = (numbered(number), dialect.kanji);
    match primitive {
        Primitive::Switch(slot, value) => {
            engine.assigner().set_int(slot, value, scope);
            Ok(())
        }
        Primitive::KCatcode => tables::set_category(kanji, engine, scope),
        Primitive::InhibitXspCode => tables::set_inhibit_xsp_code(kanji, engine, scope),
        Primitive::Kinsoku(side) => tables::set_kinsoku(kanji, engine, name, side, scope),
        Primitive::KansujiChar => tables::set_kansuji_char(kanji, engine, scope),
        _ => {
            let owner = engine.reader.state.names.intern(name);
            fonts::define(engine, owner, scope)
        }
    }
}

pub(crate) fn value(dialect: &Ptex, engine: &mut Engine, number: u32) -> Flow<Value> {
    let kanji = dialect.kanji;
    Ok(Value::Int(match numbered(number).1 {
        Primitive::Version(part) => part.number(kanji.generation),
        Primitive::ShellEscape => engine.reader.files.commands.shell() as i32,
        Primitive::Setting(slot) => engine.state().int_at(slot),
        Primitive::KCatcode => tables::category(kanji, engine)?,
        Primitive::InhibitXspCode => tables::inhibit_xsp_code(engine)?,
        Primitive::Kinsoku(side) => tables::kinsoku(engine, side)?,
        Primitive::KansujiChar => tables::kansuji_char(kanji, engine)?,
        Primitive::LastNodeChar | Primitive::LastNodeSubtype if engine.mode() == Mode::None => -1,
        Primitive::LastNodeChar => last_node::last_glyph(engine.level()).map_or(-1, |glyph| match glyph.script {
            Script::Latin => glyph.code.cast_signed(),
            // upTeX keeps 24 bits of the code of a kanji with a high selector.
            Script::Japanese => (kanji.kanji_number(glyph.code) & 0xFF_FFFF).cast_signed(),
        }),
        Primitive::LastNodeSubtype => {
            let on_page = engine.builder.last_on_page().map_or(-1, |_| 0);
            engine.level().last_node().map_or(on_page, |node| last_node::subtype(node, kanji.generation))
        }
        Primitive::LastXPos => dialect.last_position.get().0,
        Primitive::LastYPos => dialect.last_position.get().1,
        Primitive::ElapsedTime => {
            engine.reader.files.finder.io().record_unrepeatable();
            let elapsed = engine.reader.files.finder.io().now().duration_since(dialect.timer.get()).unwrap_or_default();
            (elapsed.as_secs_f64() * 65536.0) as i32
        }
        Primitive::RandomSeed => dialect.random(engine.state()).seed(),
        _ => {
            return Ok(Value::Font(
                dialect.font_of(engine.state(), &engine.builder.nest.top, number).unwrap_or(FontId::NULL),
            ));
        }
    }))
}
