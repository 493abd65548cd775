//! The functions that Rust gives to Lua.

mod addons;
mod commands;
mod control;
mod files;
mod fonts;
mod japanese;
mod lpeg;
mod nodes;
mod pdf;
mod printing;
mod tokens;
mod variables;

use super::host::Library;

type Fill = fn(&Library) -> mlua::Result<()>;

/// Each is the module `rjtex.native.NAME`, and is made when it is first required.
pub(super) const MODULES: &[(&str, Fill)] = &[
    ("addons", addons::fill),
    ("control", control::fill),
    ("files", files::fill),
    ("fonts", fonts::fill),
    ("japanese", japanese::fill),
    ("lpeg", lpeg::fill),
    ("nodes", nodes::fill),
    ("pdf", pdf::fill),
    ("printing", printing::fill),
    ("tokens", tokens::fill),
    ("variables", variables::fill),
];
