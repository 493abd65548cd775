//! Answers Lua's requests to the engine.

use std::fs;

use mlua::{Error, FromLuaMulti, IntoLuaMulti, Lua, LuaString, MultiValue, Result, Value};
use rjtex_model::log::Selector;
use rjtex_model::{Flow, FontId, Meaning, NameId, Problem, Scaled, Token};
use rjtex_read::printed::{Printed, Text};
use rjtex_read::{Scanner, files};
use rjtex_texmf::{Kind, write_atomically};

use super::{GlyphCallbacks, cause};
use crate::LuaTex;
use crate::arguments::{self, with_tokens};

/// What Lua has printed is held outside its own limit, until TeX reads it.
const MOST_PRINTED_BYTES: usize = 256 << 20;

pub(super) struct Host<'a, 'b> {
    dialect: &'a LuaTex,
    pub scanner: &'a mut Scanner<'b>,
    pub printed: Vec<Printed>,
    printed_bytes: usize,
    /// Whether TeX has given up the job, which Lua cannot undo by catching the error.
    pub has_stopped: bool,
}

pub(super) fn refuse<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::runtime(message.into()))
}

const STOPPED: &str = "TeX has stopped";

fn file_kind(name: &str) -> Result<Kind> {
    Ok(match name {
        "tex" => Kind::Tex,
        "lua" => Kind::Lua,
        "tfm" => Kind::Tfm,
        "opentype fonts" => Kind::OpenType,
        "truetype fonts" => Kind::TrueType,
        "other" => Kind::Other,
        _ => return refuse(format!("rjtex does not support the file type '{name}'")),
    })
}

impl<'a, 'b> Host<'a, 'b> {
    pub fn new(dialect: &'a LuaTex, scanner: &'a mut Scanner<'b>) -> Self {
        Self { dialect, scanner, printed: Vec::new(), printed_bytes: 0, has_stopped: false }
    }

    /// The first argument names the request. The first result says whether it succeeded, so that Lua itself can
    /// raise the error, with the line that asked.
    pub fn answer(&mut self, lua: &Lua, mut arguments: MultiValue) -> Result<MultiValue> {
        let request: String = lua.unpack(arguments.pop_front().unwrap_or(Value::Nil))?;
        match if self.has_stopped { refuse(STOPPED) } else { self.serve(lua, &request, arguments) } {
            Ok(results) => (true, results).into_lua_multi(lua),
            Err(error) => (false, cause(&error)).into_lua_multi(lua),
        }
    }

    fn serve(&mut self, lua: &Lua, request: &str, arguments: MultiValue) -> Result<MultiValue> {
        fn call<A: FromLuaMulti, R: IntoLuaMulti>(
            (lua, arguments): (&Lua, MultiValue),
            serve: impl FnOnce(A) -> Result<R>,
        ) -> Result<MultiValue> {
            serve(lua.unpack_multi(arguments)?)?.into_lua_multi(lua)
        }
        let asked = (lua, arguments);
        match request {
            "print" => call(asked, |(manner, text): (String, LuaString)| self.print(&manner, &text)),
            "log" => call(asked, |(target, text, starts_line): (String, LuaString, bool)| {
                self.log(&target, &text, starts_line)
            }),
            "error" => call(asked, |(message, help): (String, String)| {
                self.tex(|tex| tex.recover(Problem::new(message, help)))
            }),
            "get" => call(asked, |(kind, key): (String, Value)| self.get(lua, &kind, &key)),
            "set" => call(asked, |(kind, is_global, key, values): (String, _, _, _)| {
                self.set(lua, &kind, is_global, &key, values)
            }),
            "register" => call(asked, |name: String| Ok(self.register_number(&name))),
            "box" => call(asked, |key: Value| self.box_size(&key)?.into_lua_multi(lua)),
            "length" => call(asked, |text: String| self.length(&text).map(|length| length.0)),
            "scan" => call(asked, |(what, keyword): (String, Option<String>)| self.scan(lua, &what, keyword)),
            "defined" => call(asked, |name: String| Ok(self.meaning(&name) != Meaning::Undefined)),
            "macro" => call(asked, |name: String| Ok(self.macro_body(&name))),
            "font" => call(asked, |()| Ok(self.scanner.state.current_font().0)),
            "japanese font" => call(asked, |id: u16| self.dialect.font_table(lua, FontId(id))),
            "callbacks" => call(asked, |(find_char_class, set_width)| {
                self.dialect.set_glyph_callbacks(GlyphCallbacks { find_char_class, set_width });
                Ok(())
            }),
            "find" => call(asked, |(name, kind): (String, String)| self.find(&name, &kind)),
            "read" => call(asked, |(name, kind): (String, String)| self.read(lua, &name, &kind)),
            "writable" => call(asked, |(name, appends): (String, bool)| self.start_writing(lua, &name, appends)),
            "write" => call(asked, |(name, text): (String, LuaString)| self.write(&name, &text)),
            _ => refuse(format!("the engine has no request '{request}'")),
        }
    }

    pub fn tex<T>(&mut self, step: impl FnOnce(&mut Scanner) -> Flow<T>) -> Result<T> {
        step(self.scanner).or_else(|_| {
            self.has_stopped = true;
            refuse(STOPPED)
        })
    }

    fn print(&mut self, manner: &str, text: &LuaString) -> Result<()> {
        let text = text.to_string_lossy();
        self.printed_bytes += text.len() + size_of::<Printed>();
        if self.printed_bytes > MOST_PRINTED_BYTES {
            return refuse(format!("more than {} MiB have been printed to TeX", MOST_PRINTED_BYTES >> 20));
        }
        self.printed.push(match manner {
            "line" => Printed::Line(Text { characters: text, catcode_table: None }),
            "part" => Printed::PartOfLine(Text { characters: text, catcode_table: None }),
            _ => Printed::Tokens(text.chars().map(|character| self.scanner.token_of_char(character)).collect()),
        });
        Ok(())
    }

    fn log(&mut self, target: &str, text: &LuaString, starts_line: bool) -> Result<()> {
        if target == "log" {
            self.tex(|tex| files::open_transcript(tex))?;
        }
        let before = self.scanner.log.selector;
        self.scanner.log.selector = Selector {
            terminal: before.terminal && target != "log",
            transcript: before.transcript && target != "term",
        };
        let mut out = self.scanner.out();
        if starts_line {
            out.line("");
        }
        for (number, line) in text.to_string_lossy().split('\n').enumerate() {
            if number > 0 {
                out.end_line();
            }
            out.print(line);
        }
        self.scanner.log.selector = before;
        Ok(())
    }

    pub fn meaning(&self, name: &str) -> Meaning {
        let state = &self.scanner.state;
        state.names.find(name).map_or(Meaning::Undefined, |name| state.meaning(name))
    }

    fn macro_body(&self, name: &str) -> Option<String> {
        let Meaning::Macro(_, list) = self.meaning(name) else { return None };
        let state = &self.scanner.state;
        Some(state.show_tokens(state.lists.get(list).split(|&token| token == Token::END_MATCH).nth(1)?))
    }

    pub fn length(&mut self, text: &str) -> Result<Scaled> {
        let tokens: Vec<Token> = text.chars().map(|character| self.scanner.token_of_char(character)).collect();
        self.tex(|tex| with_tokens(tex, &tokens, |tex| tex.dimen()))
    }

    fn scan(&mut self, lua: &Lua, what: &str, keyword: Option<String>) -> Result<Value> {
        match what {
            "int" => lua.pack(self.tex(|tex| tex.int())?),
            "dimen" => lua.pack(self.tex(|tex| tex.dimen())?.0),
            "keyword" => lua.pack(self.tex(|tex| tex.keyword(&keyword.unwrap_or_default()))?),
            _ => lua.pack(self.tex(|tex| {
                let tokens = arguments::argument(tex, NameId::FROZEN_RELAX)?;
                arguments::expanded_text(tex, &tokens, NameId::FROZEN_RELAX)
            })?),
        }
    }

    fn find(&mut self, name: &str, kind: &str) -> Result<Option<String>> {
        Ok(self.scanner.files.find(name, file_kind(kind)?)?.map(|found| found.log_name().to_owned()))
    }

    fn read(&mut self, lua: &Lua, name: &str, kind: &str) -> Result<(Option<LuaString>, Option<String>)> {
        let Some((found, bytes)) = self.scanner.files.read(name, file_kind(kind)?)? else { return Ok((None, None)) };
        Ok((Some(lua.create_string(&*bytes)?), Some(found.log_name().to_owned())))
    }

    /// What the file starts with, or `None` if the document may not write it.
    fn start_writing(&mut self, lua: &Lua, name: &str, appends: bool) -> Result<Option<LuaString>> {
        let path = self.scanner.files.finder.output_path(name);
        let Some(path) = path.filter(|path| path.parent().is_some_and(|folder| folder.is_dir()) && !path.is_dir())
        else {
            return Ok(None);
        };
        lua.create_string(if appends && path.exists() { fs::read(path)? } else { Vec::new() }).map(Some)
    }

    fn write(&mut self, name: &str, text: &LuaString) -> Result<()> {
        let Some(path) = self.scanner.files.finder.output_path(name) else {
            return refuse(format!("{name}: Permission denied"));
        };
        write_atomically(&path, &text.as_bytes()).or_else(|error| refuse(format!("{name}: {error}")))
    }
}
