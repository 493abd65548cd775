//! Files. They are read as TeX finds them, and written only where `\openout` may write.

use std::env::consts;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant, UNIX_EPOCH};

use mlua::{BString, Either, Function, Lua, LuaString, Result, Table};
use rjtex_io::{Kind, text};
use rjtex_read::FileName;
use rjtex_read::files::Wanted;
use rjtex_read::opening::{Opener, Supplier};
use rjtex_texmf::FileType;

use super::folders::folders_named;
use super::search::file_type;
use crate::host::{Host, Library, refuse};
use crate::{Interpreter, LUA_ERROR};

/// `None` for the types of file that only scripts look for.
fn file_kind(name: &str) -> Result<Option<Kind>> {
    file_type(name).map(|file_type| if let FileType::Own(kind) = file_type { Some(kind) } else { None })
}

pub(super) fn fill(library: &Library) -> Result<()> {
    // False if the type is not the engine's.
    library.add("find", |host, _, (name, kind): (String, String)| {
        let Some(kind) = file_kind(&kind)? else { return Ok(Some(Either::Right(false))) };
        Ok(host.reader.files.find(&name, kind)?.map(|found| Either::Left(found.log_name().to_owned())))
    })?;
    library.add("read", |host, lua, (name, is_module): (String, bool)| {
        let kind = if is_module { Kind::Lua } else { Kind::Other };
        let Some((found, bytes)) = host.reader.files.read(&name, kind)? else { return Ok((None, None)) };
        Ok((Some(lua.create_string(&*bytes)?), Some(found.log_name().to_owned())))
    })?;
    library.add_pure("to_utf8", |lua, source: LuaString| lua.create_string(text::to_utf8(&source.as_bytes())))?;
    library.add("variable", |host, _, name: String| Ok(host.reader.files.finder.variable_for_document(&name)))?;
    library.add("command", |host, lua, command: String| {
        host.reader.run_command(&command)?.map(|ran| lua.create_string(ran.stdout)).transpose()
    })?;
    library.add("shell_escape", |host, _, ()| Ok(host.reader.files.commands.shell() as i32))?;
    // The exit code and what was printed, or nothing if the command is not allowed.
    library.add("execute", |host, lua, command: String| {
        let Some(output) = host.reader.run_command(&command)? else { return Ok((None, None)) };
        let printed = lua.create_string([output.stdout, output.stderr].concat())?;
        Ok((Some(output.status), Some(printed)))
    })?;
    library.add("attributes", |host, lua, (name, is_dated): (String, bool)| attributes(host, lua, &name, is_dated))?;
    library.add("may_write", |host, _, name: String| Ok(host.reader.files.finder.output_path(&name).is_some()))?;
    library.add("may_read", |host, _, name: String| {
        let finder = &host.reader.files.finder;
        Ok(finder.may_read(&finder.options().working_folder.join(name)))
    })?;
    // What the file starts with, or nothing if the document may not write it.
    library.add("start_writing", |host, lua, (name, appends): (String, bool)| {
        let Some(path) = host.reader.files.claim_output(&name) else { return Ok(None) };
        let finder = &host.reader.files.finder;
        if appends {
            finder.io().record_unrepeatable();
        }
        let is_kept = appends && finder.io().is_file(&path) && finder.may_read(&path);
        lua.create_string(if is_kept { finder.io().read(&path)? } else { Vec::new() }).map(Some)
    })?;
    library.add("write", |host, _, (name, text): (String, LuaString)| {
        host.reader.files.write(&name, &text.as_bytes()).or_else(|error| refuse(error.to_string()))
    })?;
    library.add("now", |host, _, is_idle: bool| {
        if !is_idle {
            host.reader.files.finder.io().record_unrepeatable();
        }
        Ok(host.reader.files.finder.io().now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64())
    })?;
    let started = Instant::now();
    library.add("elapsed", move |host, _, ()| {
        if !host.reader.is_before_document() {
            host.reader.files.finder.io().record_unrepeatable();
        }
        Ok(started.elapsed().as_secs_f64())
    })?;
    library.add("sleep", |host, _, seconds: f64| {
        let time_left =
            host.reader.files.finder.io().deadline().map(|end| end.saturating_duration_since(Instant::now()));
        let wanted = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        std::thread::sleep(time_left.map_or(wanted, |left| left.min(wanted)));
        Ok(())
    })?;
    library.add("exit", |host, _, code: i64| {
        let flow = host.reader.fail::<()>(&format!("Lua has ended the job with os.exit({code})"));
        host.settle(flow)
    })?;
    library.add("take_over_opening", |host, _, open: Option<Function>| {
        host.interpreter.engine.raw_set(OPENER, open.clone())?;
        host.reader.opener = open.map(|open| opener(host.interpreter, open));
        Ok(())
    })?;
    library.add("is_confined", |host, _, ()| Ok(host.reader.files.finder.is_confined()))?;
    library.table.set("system", [consts::FAMILY, consts::OS, consts::ARCH])
}

/// The key under which the module `rjtex` has the function that opens files, for checkpoints.
pub(crate) const OPENER: &str = "file opener";

/// `open` returns a name, and perhaps a function that gives lines.
pub(crate) fn opener(lua: &Rc<Interpreter>, open: Function) -> Opener {
    let lua = Rc::clone(lua);
    Rc::new(move |reader, wanted, number, name| {
        let call = |_: &Interpreter| open.call((wanted == Wanted::Output, number, &*name.0));
        let (name, next): (Option<String>, Option<Function>) =
            lua.run(reader, None, LUA_ERROR, call)?.unwrap_or_default();
        let supplier = |next: Function| -> Supplier {
            let lua = Rc::clone(&lua);
            Rc::new(move |reader| {
                let line = lua.run(reader, None, LUA_ERROR, |_| next.call::<Option<BString>>(()))?;
                Ok(line.flatten().map(Vec::from))
            })
        };
        Ok(name.map(|name| (FileName(name), next.map(supplier))))
    })
}

/// As `lfs.attributes`. A file that is built in has a size, but no date. `is_dated` if the dates are going to be used.
fn attributes(host: &mut Host, lua: &Lua, name: &str, is_dated: bool) -> Result<Option<Table>> {
    let found = host.reader.files.find(name, Kind::Other)?;
    let finder = &host.reader.files.finder;
    let path = match &found {
        Some(found) => found.path().map(PathBuf::from),
        None => folders_named(finder, name).next(),
    };
    path.iter().filter(|_| is_dated).for_each(|path| finder.io().record_stamp(path));
    let (mode, size, modified) = match (path.and_then(|path| finder.io().status(&path)), found) {
        (Some(status), _) if status.is_folder => ("directory", 0, Some(status.modified)),
        (status, Some(found)) => ("file", found.size(), status.map(|status| status.modified)),
        (_, None) => return Ok(None),
    };
    let seconds = modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default().as_secs();
    let table =
        lua.create_table_from([("size", size), ("modification", seconds), ("access", seconds), ("change", seconds)])?;
    table.set("mode", mode).map(|()| Some(table))
}
