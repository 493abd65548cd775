//! What LuaTeX has, whether or not rjtex has it too: its primitives, commands and Lua functions.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

const PRIMITIVES: &str = include_str!("../tables/primitives.txt");
const LIBRARIES: &str = include_str!("../tables/libraries.txt");

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub name: &'static str,
    /// As `tex.extraprimitives` calls it.
    pub set: &'static str,
    pub command: &'static str,
    pub mode: i32,
}

pub(crate) fn primitives() -> impl Iterator<Item = Entry> {
    PRIMITIVES.lines().skip(1).filter_map(|line| {
        let mut fields = line.split('\t');
        Some(Entry {
            name: fields.next()?,
            set: fields.next()?,
            command: fields.next()?,
            mode: fields.next()?.parse().ok()?,
        })
    })
}

pub(crate) fn primitive(name: &str) -> Option<Entry> {
    static BY_NAME: LazyLock<FxHashMap<&str, Entry>> =
        LazyLock::new(|| primitives().map(|entry| (entry.name, entry)).collect());
    BY_NAME.get(name).copied()
}

/// The functions of a library, or the `commands` or the kinds of `nodes` in the order of their numbers.
pub(crate) fn members(list: &str) -> impl Iterator<Item = &'static str> + use<> {
    let members = LIBRARIES.lines().skip(1).find_map(|line| line.strip_prefix(list)?.strip_prefix(' '));
    members.unwrap_or_default().split_whitespace()
}
