//! The limits of Lua, and its files.

use std::fs;

use crate::job::{fails, run, said};

#[test]
fn what_is_unsupported_is_named() {
    for (code, message) in [
        ("os.execute('true')", "os.execute"),
        ("io.popen('true')", "io.popen"),
        ("package.loadlib('a', 'b')", "package.loadlib"),
        ("node.new('glyph')", "node.new"),
        ("tex.linebreak()", "tex.linebreak"),
        ("luatexbase.add_to_callback('hpack_filter', print, 'mine')", "the callback 'hpack_filter'"),
    ] {
        fails(&format!(r"\directlua{{{code}}}"), &[], &format!("rjtex does not support {message}"));
    }
}

#[test]
fn errors_name_the_lua_file_and_line() {
    fails(r"\directlua{require 'mine'}", &[("mine.lua", b"\nlocal x = nil + 1")], "mine.lua:2: attempt to perform");
    fails(r"\directlua{require 'mine'}", &[("mine.lua", b"\n\ntex.count.absent = 1")], "mine.lua:3:");
    fails(r"\directlua{require 'absent'}", &[], "module 'absent' not found");
    fails(r"\directlua{tex.setcatcode(65, 16)}", &[], "between 0 and 15");
}

#[test]
fn memory_and_recursion_are_limited() {
    fails(r"\directlua{local text = ('x'):rep(1 << 30)}", &[], "not enough memory");
    fails(r"\directlua{local function f() return 1 + f() end f()}", &[], "stack overflow");
    fails(r"\def\a{\directlua{token.scan_int()}\a}\a", &[], "overflow");
    fails(r"\def\a{\directlua{tex.sprint('\string\\a x')}}\a", &[], "capacity exceeded");
}

#[test]
fn bytecode_is_refused() {
    let document = r"\say{\directlua{tex.write(tostring(load(string.dump(function() end))))}}";
    assert_eq!(said(document, &[]), ["nil"]);
}

#[test]
fn files_are_written_only_where_openout_may_write() {
    let document = r"\directlua{
          for _, name in ipairs { '../outside.txt', '.hidden' } do
            texio.write_nl('log', '>>' .. select(2, io.open(name, 'w')))
          end
          io.open('closed.txt', 'w'):write('a', 1, string.char(10), 'b'):close()
          for line in io.lines('closed.txt') do texio.write_nl('log', '>>' .. line) end
          io.open('closed.txt', 'a'):write('c')}\wlog{}";
    let job = run(document, &[]);
    assert_eq!(job.said, ["../outside.txt: Permission denied", ".hidden: Permission denied", "a1", "b"]);
    assert_eq!(fs::read_to_string(job.folder.path().join("closed.txt")).unwrap(), "a1\nbc");
}

#[test]
fn a_module_is_run_once() {
    let files = [("counter.lua", &b"runs = (runs or 0) + 1 return { name = ... }"[..])];
    assert_eq!(
        said(r"\say{\directlua{require 'counter' tex.write(require('counter').name, runs)}}", &files),
        ["counter1"]
    );
}
