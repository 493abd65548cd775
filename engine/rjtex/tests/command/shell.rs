//! `-shell-escape`.
#![cfg(unix)]

use crate::desk::Desk;

const WRITE: &str = r#"\immediate\write18{echo made > made.tex}\openin1="|echo piped"
    \ifeof1 \else \read1 to\x \wlog{[\x]}\input made \fi Text.\bye"#;

const LUA: &str = r"\directlua{
    local pipe = io.popen('echo piped')
    texio.write_nl('[' .. status.shell_escape .. ':' .. tostring(os.execute('touch made.tex; exit 3')) .. (pipe and pipe:read() or '') .. ']')
    }Text.\bye";

#[test]
fn commands_run_only_when_they_are_allowed() {
    for format in ["tex", "uptex"] {
        let desk = Desk::with(WRITE);
        desk.rjtex(&["--fmt", format, "doc"]).succeeds();
        desk.rjtex(&["--fmt", format, "-shell-escape", "-no-shell-escape", "doc"]).succeeds();
        assert!(desk.text("doc.log").contains("disabled") && !desk.path("made.tex").exists());
        desk.rjtex(&["--fmt", format, "-shell-escape", "doc"]).succeeds();
        let log = desk.text("doc.log");
        assert!(log.contains("runsystem(echo made > made.tex)...executed.") && log.contains("[piped ]"), "{log}");
        assert_eq!(desk.pdf_lines("doc.pdf")[0], "madeText.");
    }
}

#[test]
fn lua_runs_commands_only_when_they_are_allowed() {
    let desk = Desk::with(LUA);
    desk.rjtex(&["doc"]).succeeds();
    assert!(desk.text("doc.log").contains("[2:nil]") && !desk.path("made.tex").exists());
    desk.rjtex(&["-shell-escape", "doc"]).succeeds();
    assert!(desk.text("doc.log").contains("[1:768piped]") && desk.path("made.tex").exists());
}

#[test]
fn a_document_can_ask_whether_they_are() {
    let desk = Desk::with(r"\wlog{[\the\pdfshellescape\ifeof18 none\fi]}\bye");
    for (option, answer) in [("-shell-restricted", "[2]"), ("-shell-escape", "[1]")] {
        desk.rjtex(&["--fmt=uptex", option, "doc"]).succeeds();
        assert!(desk.text("doc.log").contains(answer));
    }
}

#[test]
fn an_untrusted_document_never_gets_a_shell() {
    Desk::with(WRITE).rjtex(&["--untrusted", "-shell-escape", "doc"]).exits_with(2);
}

#[test]
fn the_time_limit_ends_a_command() {
    let desk = Desk::with(r"\immediate\write18{exec sleep 100}\bye");
    desk.rjtex(&["--fmt=tex", "-shell-escape", "--timeout=1", "doc"]).fails().says("time limit");
}
