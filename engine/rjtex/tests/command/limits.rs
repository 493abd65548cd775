//! Jobs that would run for ever, or use up the memory or the disk, and jobs that are cut short.

use crate::desk::Desk;

macro_rules! endless {
    ($($name:ident: $format:literal, $line:literal, $place:literal;)*) => {$(
        #[test]
        fn $name() {
            let desk = Desk::with(concat!("A page.\\vfill\\eject\n", $line, "\n\\bye"));
            desk.write("doc.pdf", "the earlier file");
            desk.rjtex(&["--fmt", $format, "--timeout=1", "doc"]).fails().says("time limit of 1 s").says($place);
            assert_eq!(desk.text("doc.pdf"), "the earlier file");
        }
    )*};
}

endless! {
    endless_macro: "tex", r"\def\a{\a}\a", "doc.tex:2";
    endless_lua: "luatex", r"\directlua{while true do end}", "doc.tex:2";
    endless_pcall: "luatex", r"\directlua{while true do pcall(function() while true do end end) end}", "doc.tex:2";
    endless_coroutines: "luatex",
        r"\directlua{while true do coroutine.resume(coroutine.create(function() while true do end end)) end}", "doc.tex:2";
    endless_handler: "luatex", r"\directlua{local function f() while true do end end xpcall(f, f)}", "";
    endless_pattern: "luatex", r"\directlua{string.find(('a'):rep(500), ('a*'):rep(20) .. 'b')}", "";
}

#[test]
fn memory_of_any_kind_is_bounded() {
    for (format, line) in [
        ("tex", r"\setbox0\hbox{x}\def\a{\setbox0\hbox{\unhcopy0\unhcopy0}\a}\a"),
        ("tex", r"\def\b{xxxxxxxx}\def\c{\edef\b{\b\b\b\b\b\b\b\b}}\c\c\c\def\a{\special{\b}\a}\hbox{\a}"),
        ("luatex", r"\directlua{local kept = {} for i = 1, 1e9 do kept[i] = lpeg.P(('x'):rep(9999)) end}"),
    ] {
        let desk = Desk::with(line).setting("RJTEX_MEMORY", 100);
        desk.rjtex(&["--fmt", format, "doc"]).fails().says("100 MiB of memory");
    }
    Desk::with(r"\bye").setting("RJTEX_MEMORY", "much").rjtex(&["doc"]).exits_with(2).says("RJTEX_MEMORY");
}

#[test]
fn pages_are_bounded() {
    let desk = Desk::with(r"\def\a{\shipout\hbox{}\a}\a");
    desk.rjtex(&["--fmt=tex", "--output-format=dvi", "doc"]).fails().says("pages=200000");
}

#[test]
#[cfg_attr(windows, ignore = "Wine reads the whole folder for each new file")]
fn the_number_of_files_is_bounded() {
    let desk = Desk::with(r"\directlua{for i = 1, 1e9 do io.open('file' .. i, 'w'):close() end}");
    desk.rjtex(&["doc"]).fails().says("written files=20000");
}

#[test]
fn a_huge_file_is_not_read() {
    let desk = Desk::with(r"\input huge \bye");
    std::fs::File::create(desk.path("huge.tex")).unwrap().set_len((1 << 30) + 1).unwrap();
    desk.rjtex(&["doc"]).fails().says("huge").says("1 GiB");
}

#[cfg(unix)]
mod system {
    use std::process::Command;

    use crate::desk::Desk;

    const RJTEX: &str = env!("CARGO_BIN_EXE_rjtex");
    const LONG: &str = r"\loop\ifnum\pageno<300 Page \folio.\vfill\eject\repeat\bye";

    /// What rjtex says after the shell has set limits, and its exit status.
    fn under(desk: &Desk, limits: &str) -> String {
        desk.tool("sh", &["-c", &format!("{limits}; \"$0\" --no-texmf --fmt=tex doc 2>&1; echo status $?"), RJTEX])
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_small_address_space_gives_an_error() {
        let desk =
            Desk::with(r"\def\b{xxxxxxxx}\def\c{\edef\b{\b\b\b\b\b\b\b\b}}\c\c\c\c\def\a{\special{\b}\a}\hbox{\a}");
        let said = under(&desk, "ulimit -v 700000");
        assert!(said.contains("no more memory") && said.ends_with("status 1\n"), "{said}");
    }

    #[test]
    fn a_full_disk_leaves_the_last_pdf_and_a_usable_cache() {
        let desk = Desk::with(LONG).setting("RJTEX_CACHE", "cache");
        desk.write("doc.pdf", "the earlier file");
        let said = under(&desk, "trap '' XFSZ; ulimit -f 16");
        assert!(said.contains("doc.pdf") && said.ends_with("status 1\n"), "{said}");
        assert_eq!(desk.text("doc.pdf"), "the earlier file");
        assert_eq!(desk.list("."), ["cache", "doc.log", "doc.pdf", "doc.tex"]);
        desk.rjtex(&["--fmt=tex", "doc"]).succeeds().says("299 pages");
    }

    #[test]
    #[ignore = "needs Ghostscript"]
    fn an_endless_figure() {
        for (format, text) in
            [("uptex", r"\special{pdf:image (loop.eps)}"), ("luatex", r"\saveimageresource{loop.eps}")]
        {
            let desk = Desk::with(format!(r"Text.{text}\bye"));
            desk.write("loop.eps", "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n{} loop\n");
            desk.rjtex(&["--timeout=1", "--fmt", format, "doc"]).fails().says("time limit");
        }
    }

    #[test]
    fn a_kill_leaves_the_last_pdf() {
        let desk = Desk::with(r"A page.\vfill\eject \immediate\openout1=begun \immediate\closeout1 \def\a{\a}\a");
        desk.write("doc.pdf", "the earlier file");
        let mut command = Command::new(RJTEX);
        command.args(["--no-texmf", "--fmt=tex", "--timeout=100", "doc"]).env("RJTEX_CACHE", "cache");
        let mut job = command.current_dir(desk.path(".")).spawn().unwrap();
        while !desk.path("begun.tex").exists() && job.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        job.kill().and_then(|()| job.wait()).unwrap();
        assert_eq!(desk.text("doc.pdf"), "the earlier file");
        assert_eq!(desk.list("."), ["begun.tex", "cache", "doc.log", "doc.pdf", "doc.tex"]);
    }

    #[test]
    fn runs_at_once_share_a_new_cache_and_a_folder() {
        let desk = Desk::with(LONG).setting("RJTEX_CACHE", "cache").setting("SOURCE_DATE_EPOCH", 0);
        std::thread::scope(|scope| {
            (0..4).for_each(|_| drop(scope.spawn(|| desk.rjtex(&["--fmt=tex", "doc"]).succeeds())))
        });
        let together = desk.read("doc.pdf");
        desk.rjtex(&["--fmt=tex", "doc"]).succeeds().never_says("building");
        assert!(desk.read("doc.pdf") == together);
    }
}
