//! The Lua interpreter, for `\directlua`, JFM files and callbacks. It starts when one of them first needs it.
//!
//! LuaTeX's libraries are imitated by the Lua files of this folder, on top of one function of the engine, `host`.
//! That function exists only while the engine is waiting for Lua, and may itself lead to more Lua.

mod callbacks;
mod host;
mod jfm;
mod variables;

use std::rc::Rc;

use mlua::chunk::ChunkMode;
use mlua::{Error, Function, Lua, LuaOptions, MultiValue, StdLib, Table, Value};
use rjtex_model::{Flow, Problem, Stop};
use rjtex_read::Scanner;

pub(crate) use self::callbacks::GlyphCallbacks;
use self::host::Host;
use crate::{LuaTex, REVISION, VERSION};

const MEMORY_LIMIT: usize = 512 << 20;

const START: &str = include_str!("start.lua");
const LIBRARIES: [&str; 3] = [include_str!("library.lua"), include_str!("tex.lua"), include_str!("luatexja.lua")];

pub(crate) struct Interpreter {
    lua: Lua,
    /// The table of `start.lua`.
    engine: Table,
}

impl Interpreter {
    fn start() -> mlua::Result<Self> {
        let libraries = StdLib::COROUTINE | StdLib::MATH | StdLib::OS | StdLib::STRING | StdLib::TABLE | StdLib::UTF8;
        let lua = Lua::new_with(libraries, LuaOptions::default())?;
        lua.set_memory_limit(MEMORY_LIMIT)?;
        let engine: Table = lua.load(START).set_name("=rjtex").call((VERSION, REVISION))?;
        for library in LIBRARIES {
            lua.load(library).set_name("=rjtex").call::<()>(&engine)?;
        }
        Ok(Self { lua, engine })
    }

    fn compile(&self, source: &[u8], name: &str) -> mlua::Result<Function> {
        let source = source.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(source);
        self.lua.load(source).set_name(name).set_mode(ChunkMode::Text).into_function()
    }

    fn function(&self, name: &str) -> mlua::Result<Function> {
        self.engine.get(name)
    }
}

/// The message alone, without Lua's account of the calls that led to it.
fn cause(error: &Error) -> String {
    let message = match error {
        Error::CallbackError { cause: inner, .. } => return cause(inner),
        Error::SyntaxError { message, .. } | Error::RuntimeError(message) => message.clone(),
        Error::MemoryError(_) => format!("not enough memory (the limit is {} MiB)", MEMORY_LIMIT >> 20),
        other => other.to_string(),
    };
    message.split("\nstack traceback:").next().unwrap_or_default().to_owned()
}

impl LuaTex {
    fn interpreter(&self) -> mlua::Result<Rc<Interpreter>> {
        let mut interpreter = self.interpreter.borrow_mut();
        match &*interpreter {
            Some(started) => Ok(started.clone()),
            None => Ok(interpreter.insert(Rc::new(Interpreter::start()?)).clone()),
        }
    }

    /// Runs `body` with TeX open to Lua, and then has TeX read what Lua has printed. A Lua error is reported, after
    /// `title`, and gives `None`.
    fn with_lua<T>(
        &self,
        scanner: &mut Scanner,
        title: &str,
        body: impl FnOnce(&Interpreter) -> mlua::Result<T>,
    ) -> Flow<Option<T>> {
        let mut host = Host::new(self, scanner);
        let result = self.interpreter().and_then(|interpreter| {
            interpreter.lua.scope(|scope| {
                let outer: Value = interpreter.engine.get("host")?;
                let answer = scope.create_function_mut(|lua, arguments: MultiValue| host.answer(lua, arguments))?;
                interpreter.engine.set("host", answer)?;
                let result = body(&interpreter);
                interpreter.engine.set("host", outer)?;
                result
            })
        });
        let Host { printed, has_stopped: false, .. } = host else { return Err(Stop) };
        if let Err(error) = &result {
            const HELP: &str = "The rest of this piece of Lua is skipped.";
            scanner.recover(Problem::new(format!("{title}: {}", cause(error)), HELP))?;
        }
        rjtex_read::printed::begin(scanner, printed)?;
        Ok(result.ok())
    }

    /// `\directlua`.
    pub(crate) fn run_lua(&self, scanner: &mut Scanner, source: &str) -> Flow {
        let run = |lua: &Interpreter| lua.compile(source.as_bytes(), "=[\\directlua]")?.call::<()>(());
        self.with_lua(scanner, LUA_ERROR, run).map(drop)
    }

    /// `\luafunction`.
    pub(crate) fn call_lua_function(&self, scanner: &mut Scanner, number: i32) -> Flow {
        self.with_lua(scanner, LUA_ERROR, |lua| lua.function("call_function")?.call::<()>(number)).map(drop)
    }

    /// Writes the files that Lua has left open.
    pub(crate) fn close_lua_files(&self, scanner: &mut Scanner) -> Flow {
        if self.interpreter.borrow().is_none() {
            return Ok(());
        }
        self.with_lua(scanner, LUA_ERROR, |lua| lua.function("close_files")?.call::<()>(())).map(drop)
    }
}

const LUA_ERROR: &str = "Lua error";
