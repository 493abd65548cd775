//! Packages on demand, from mirrors on loopback.

use std::fs;

use crate::desk::{Desk, Run};
use crate::server::{Fault, Server, mirror};

const ALWAYS: usize = usize::MAX;

fn desk_at(server: &Server, key_of: &str, document: &str) -> Desk {
    let desk = Desk::with(document);
    let cache = desk.path("キャッシュ cache").display().to_string();
    let proxies =
        ["ALL_PROXY", "HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY", "all_proxy", "http_proxy", "https_proxy", "no_proxy"];
    let desk = proxies.into_iter().fold(desk, Desk::unsetting).unsetting("RJTEX_OFFLINE").setting("RJTEX_CACHE", cache);
    desk.setting("RJTEX_REPOSITORY", &server.address)
        .setting("RJTEX_REPOSITORY_KEY", mirror(key_of).join("key.asc").display())
}

fn small(body: &str) -> (Server, Desk) {
    let server = Server::of("small/first");
    let desk = desk_at(&server, "small/first", &format!("%&tex\n\\nopagenumbers {body} \\bye"));
    (server, desk)
}

fn fetch(desk: &Desk) -> Run {
    desk.rjtex(&["--fetch", "doc"])
}

#[track_caller]
fn assert_gives(desk: &Desk, text: &str) {
    fetch(desk).succeeds();
    assert_eq!(desk.pdf_lines("doc.pdf").concat(), text);
}

#[test]
#[ignore = "needs gpg"]
fn only_what_is_used_is_fetched_and_only_once() {
    let (server, desk) = small(r"\openin1=absent \ifeof1 \input alpha \fi");
    desk.rjtex(&["doc"]).fails();
    desk.rjtex(&["--untrusted", "doc"]).fails();
    assert_eq!(server.requests(), [""; 0]);
    let desk = desk.setting("RJTEX_REPOSITORY", format!("{}/redirect", server.address));
    fetch(&desk).succeeds().says("fetching from TeX Live's repository");
    let database = ["texlive.tlpdb.sha512", "texlive.tlpdb.sha512.asc", "texlive.tlpdb.xz"];
    assert_eq!(server.requests(), [&["alpha.tar.xz", "kpathsea.tar.xz", "redirect"][..], &database].concat());
    server.switch_to("small/second");
    assert_gives(&desk, "Alphaone.");
    assert_eq!(server.requests(), [""; 0]);
}

#[test]
#[ignore = "needs gpg"]
fn offline_names_the_package_even_for_a_mere_probe() {
    let (server, desk) = small(r"\input alpha");
    desk.rjtex(&["--fetch", "--offline", "doc"]).fails().says("list of packages is needed, but --offline");
    assert_gives(&desk, "Alphaone.");
    server.requests();
    let desk = desk.setting("RJTEX_OFFLINE", 1);
    desk.write("doc.tex", "%&tex\n\\openin1=beta \\ifeof1 Absent.\\fi\\bye");
    fetch(&desk).fails().says("the package beta").says("RJTEX_OFFLINE");
    assert_eq!((desk.pdf_lines("doc.pdf").concat(), server.requests()), ("Alphaone.".into(), vec![]));
}

#[test]
#[ignore = "needs gpg"]
fn a_passing_fault_costs_only_a_retry() {
    for (file, fault, times) in [
        ("large", Fault::Cut(50_000), ALWAYS),
        ("large", Fault::Cut(10), 1),
        ("large", Fault::Stall, 1),
        ("large", Fault::Lie, 1),
        ("large.tar", Fault::Missing, ALWAYS),
        ("tlpdb.xz", Fault::Lie, 1),
    ] {
        let (server, desk) = small(r"\input large");
        server.misbehave(file, fault, times);
        assert_gives(&desk.setting("RJTEX_PATIENCE", 2), "Large.");
    }
}

#[test]
#[ignore = "needs gpg"]
fn a_lasting_fault_is_named_and_leaves_the_cache_sound() {
    for (file, fault, cause) in [
        ("alpha", Fault::Lie, "another checksum"),
        ("alpha", Fault::Missing, "no such file"),
        ("alpha", Fault::Cut(10), "the package alpha"),
        ("sha512.asc", Fault::Missing, "signature is lacking"),
        ("sha512.asc", Fault::Lie, "signature is not"),
        ("tlpdb.xz", Fault::Lie, "the list is damaged"),
        ("tlpdb.xz", Fault::Stall, "too slow"),
    ] {
        let (server, desk) = small(r"\input alpha");
        server.misbehave(file, fault, ALWAYS);
        let desk = desk.setting("RJTEX_PATIENCE", if matches!(fault, Fault::Stall) { 1 } else { 20 });
        fetch(&desk).fails().says(cause);
        assert!(!desk.path("doc.pdf").exists());
        server.misbehave(file, fault, 0);
        assert_gives(&desk.setting("RJTEX_PATIENCE", 20), "Alphaone.");
    }
}

#[test]
#[ignore = "needs gpg"]
fn a_database_needs_the_right_key_and_year() {
    let (server, desk) = small("Text.");
    desk.rjtex(&["--fetch", "--texlive=2024", "doc"]).fails().says("TeX Live 2022, which is not mixed with 2024");
    server.switch_to("small/stranger");
    fetch(&desk).fails().says("signature is not");
    fetch(&desk.unsetting("RJTEX_REPOSITORY_KEY")).fails().says("signature is not");
}

#[test]
#[ignore = "needs gpg"]
fn a_proxy_is_heeded() {
    let (server, desk) = small(r"\input beta");
    assert_gives(&desk.setting("ALL_PROXY", &server.address), "Beta.");
    assert!(server.requests().contains(&"proxied".into()));
}

#[test]
#[ignore = "needs gpg"]
fn a_kill_and_a_cache_that_cannot_be_written_do_no_lasting_harm() {
    let (server, desk) = small(r"\input large");
    server.misbehave("large", Fault::Stall, 1);
    let mut job = desk.start(&["--no-texmf", "--fetch", "doc"]);
    while !server.requests().iter().any(|file| file.starts_with("large")) {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    job.kill();
    let trees = "キャッシュ cache/packages/trees";
    let obstacle = format!("{trees}/{}/texmf-dist/tex/generic/large", desk.list(trees)[0]);
    desk.write(&obstacle, "");
    fetch(&desk).fails().says("large.tex");
    fs::remove_file(desk.path(&obstacle)).unwrap();
    assert_gives(&desk, "Large.");
}

#[test]
#[ignore = "needs gpg"]
fn eight_jobs_share_each_download() {
    let (server, desk) = small(r"\input large \input beta");
    std::thread::scope(|scope| {
        for (desk, name) in (0..8).map(|number| (&desk, format!("job{number}"))) {
            scope.spawn(move || desk.rjtex(&["--fetch", "--jobname", &name, "doc"]).succeeds());
        }
    });
    assert_eq!((desk.pdf_lines("job7.pdf").concat(), server.requests().len()), ("Large.Beta.".into(), 6));
}

#[test]
#[ignore = "needs gpg"]
fn packages_change_only_by_an_update() {
    let (server, desk) = small(r"\input beta");
    assert_gives(&desk, "Beta.");
    server.switch_to("small/second");
    desk.write("doc.tex", "%&tex\n\\nopagenumbers\\input alpha \\bye");
    fetch(&desk).fails().says("rjtex packages update");
    server.switch_to("small/first");
    assert_gives(&desk, "Alphaone.");

    server.switch_to("small/second");
    desk.subcommand("packages", &["update"]).succeeds().says("alpha").never_says("beta");
    assert_gives(&desk, "Alphatwo,longer.");
    server.switch_to("small/first");
    desk.subcommand("packages", &["update"]).fails().says("older than the packages");

    desk.subcommand("packages", &["clean"]).succeeds();
    assert_eq!(desk.list("キャッシュ cache/packages/archives").len(), 3);
    desk.subcommand("packages", &[]).succeeds().says("TeX Live 2022").says("beta");
    assert_gives(&desk, "Alphatwo,longer.");
    desk.subcommand("packages", &["clean", "--all"]).succeeds();
    desk.subcommand("packages", &["list"]).succeeds().says("No packages");
}

#[test]
#[ignore = "needs gpg"]
fn a_batch_fetches_and_resumes_after_an_update() {
    let (server, desk) = small("\n\\VAR{id} \\input \\VAR{file}");
    desk.write("data.csv", "id,file\n1,alpha\n2,beta\n");
    let batch =
        || desk.subcommand("batch", &["doc", "data.csv", "--fetch", "--resume", "--out=out", "--name={id}", "--json"]);
    batch().succeeds().says("fetching from TeX Live's repository");
    assert_eq!(["1", "2"].map(|id| desk.pdf_lines(&format!("out/{id}.pdf")).concat()), ["1Alphaone.", "2Beta."]);
    batch().succeeds().says(r#""written":0"#);
    server.switch_to("small/second");
    desk.subcommand("packages", &["update"]).succeeds();
    batch().succeeds();
    assert_eq!(desk.pdf_lines("out/1.pdf").concat(), "1Alphatwo,longer.");
}

#[test]
#[ignore = "needs gpg"]
fn a_lock_gives_another_machine_the_same_bytes_or_the_reason() {
    let (server, here) = small(r"\input alpha");
    let here = here.setting("SOURCE_DATE_EPOCH", 1);
    assert_gives(&here, "Alphaone.");
    here.subcommand("packages", &["lock", "doc.tex"]).succeeds().says("2 packages");
    let elsewhere = || {
        let there = desk_at(&server, "small/first", &here.text("doc.tex")).setting("SOURCE_DATE_EPOCH", 1);
        there.write("rjtex.lock", format!("\u{FEFF}{}", here.text("rjtex.lock").replace('\n', "\r\n")));
        there
    };
    let there = elsewhere();
    fetch(&there).succeeds().never_says("warning");
    assert!(there.read("doc.pdf") == here.read("doc.pdf"));
    there.write("doc.tex", "%&tex\n\\input beta \\bye");
    fetch(&there).fails().says("rjtex packages lock");

    server.switch_to("small/second");
    fetch(&elsewhere()).fails().says("rjtex.lock asks for revision 1 of alpha");
    here.subcommand("packages", &["update"]).succeeds();
    assert_gives(&here, "Alphaone.");
}

#[test]
fn a_lock_of_the_first_version_is_read_and_a_later_one_is_refused() {
    let desk = Desk::with(r"\bye");
    desk.write("rjtex.lock", include_str!("version-1.lock"));
    desk.rjtex(&["--fetch", "--offline", "doc"]).fails().says("asks for revision 7 of alpha");
    desk.write("rjtex.lock", "version = 2\n");
    desk.rjtex(&["--fetch", "--offline", "doc"]).fails().says("needs a newer rjtex");
}

#[test]
#[cfg(unix)]
#[ignore = "needs TeX Live 2022 and gpg"]
fn tlmgr_installs_from_the_mirror() {
    let (server, desk) = small("");
    let (home, keys) = (desk.path("home").display().to_string(), desk.path("keys").display().to_string());
    fs::create_dir(&keys).unwrap();
    desk.tool(
        "gpg",
        &["--homedir", &keys, "--no-autostart", "--import", mirror("small/first/key.asc").to_str().unwrap()],
    );
    let desk = desk
        .unsetting("TEXMFCNF")
        .setting("PATH", "/usr/bin:/bin")
        .setting("TEXMFHOME", &home)
        .setting("TL_GNUPGHOME", keys);
    desk.tool("tlmgr", &["init-usertree"]);
    // Its actions would rewrite the installed tree's list of files under the other tests.
    let options = ["--usermode", "--no-execute-actions", "--verify-repo=all", "--repository", &server.address];
    let said = desk.tool("tlmgr", &[&options[..], &["install", "alpha"]].concat());
    assert!(said.contains("(verified)") && desk.text("home/tex/generic/alpha/alpha.tex") == "Alpha one.\n", "{said}");
}

#[test]
#[ignore = "needs TeX Live and gpg"]
fn a_paper_needs_nothing_installed() {
    let (server, paper) = (Server::of("latex"), include_str!("../../../../examples/thesis.tex"));
    let desk = desk_at(&server, "latex", paper).using_tree();
    desk.write("thesis.bib", include_str!("../../../../examples/thesis.bib"));
    desk.write("up.tex", paper.replace("{ltjsarticle}", "[uplatex]{jsarticle}"));
    let by_name = "\\documentclass{article}\\usepackage{fontspec}\\setmainfont{TeX Gyre Pagella}\\begin{document}Text\\end{document}";
    desk.write("name.tex", by_name);
    // Under Wine there really is no tree.
    let options: &[&str] = if cfg!(windows) { &[] } else { &["--no-texmf", "--fetch"] };
    for name in ["doc", "up"] {
        desk.rjtex(&[options, &[name]].concat()).succeeds().says("upbibtex, upmendex").never_says("warning");
        let (text, fonts) =
            (desk.pdf_lines(&format!("{name}.pdf")).concat(), desk.tool("pdffonts", &[&format!("{name}.pdf")]));
        assert!(text.contains("日本語文書の組版方法") && text.contains("約物,1"), "{text}");
        assert!(fonts.contains("HaranoAjiMincho") && fonts.contains("CMMI10"), "{fonts}");
    }
    desk.rjtex(&[options, &["name"]].concat()).succeeds();
    // The circles' outlines are in another package under another name, and this mirror has no Korean font.
    desk.write(
        "rare.tex",
        r"\documentclass[uplatex]{jsarticle}\begin{document}\circle{9}\jfont\k=upkorrm-h \k 한\end{document}",
    );
    desk.rjtex(&[options, &["rare"]].concat()).succeeds();
    let fonts = desk.tool("pdffonts", &["rare.pdf"]);
    assert!(fonts.contains("LCIRCLE10") && fonts.contains("HYSMyeongJo"), "{fonts}");
    server.requests();
    ["doc", "up", "name"].iter().for_each(|name| _ = desk.rjtex(&[options, &[name]].concat()).succeeds());
    assert_eq!(server.requests(), [""; 0]);
}
