//! Searches in a small installation that is laid out as TeX Live is.

#![allow(clippy::disallowed_methods, reason = "it is no part of a job")]

use std::fs;
use std::path::{Path, PathBuf};

use rjtex_io::{Disk, Outside};
use rjtex_texmf::{Finder, Found, Kind, Options};
use tempfile::TempDir;

const CONFIG: &str = r"
% A comment
TEXMFDIST = $SELFAUTOPARENT/texmf-dist  % and another
TEXMFHOME = ~/texmf
TEXMF = {$TEXMFHOME,!!$TEXMFDIST}
TEXMFDBS = !!$TEXMFDIST
TEXINPUTS.uplatex = .;$TEXMF/tex/{uplatex,\
latex}//
TEXINPUTS = .;$TEXMF/tex/{plain,latex}//
TFMFONTS = .;$TEXMF/fonts/tfm//
OPENTYPEFONTS = .;$TEXMF/fonts/opentype//
max_print_line 79
max_print_line = 1
circle = a$circle
";

const LISTED: [&str; 10] = [
    "tex/latex/b/twice.sty",
    "tex/latex/a/twice.sty",
    "tex/latex/base/article.cls",
    "tex/latex/base/shared.tex",
    "tex/latex/.git/hidden.tex",
    "tex/uplatex/shared.tex",
    "tex/plain/base/plain.tex",
    "tex/plain/base/rjtex-tex.ini",
    "fonts/tfm/cm/cmr10.tfm",
    "fonts/opentype/x/Mincho.otf",
];

struct Machine {
    _folder: TempDir,
    root: String,
}

impl Machine {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let root =
            folder.path().canonicalize().unwrap().to_str().unwrap().trim_start_matches(r"\\?\").replace('\\', "/");
        let machine = Self { _folder: folder, root };
        machine.write(&format!("tl/bin/arch/kpsewhich{}", std::env::consts::EXE_SUFFIX), "");
        machine.write("tl/texmf-dist/web2c/texmf.cnf", CONFIG);
        machine.write("work/doc.tex", "");
        machine.install(&LISTED);
        machine
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn path(&self, name: &str) -> PathBuf {
        Path::new(&self.root).join(name)
    }

    /// Writes the files and an `ls-R` that is long enough to be cached.
    fn install(&self, files: &[&str]) {
        let mut list = "% ls-R\n./:\n".to_owned() + &(0..2000).map(|n| format!("gone{n}.tex\n")).collect::<String>();
        for file in files {
            self.write(&format!("tl/texmf-dist/{file}"), file);
            let (folder, name) = file.rsplit_once('/').unwrap();
            list += &format!("\n./{folder}:\n{name}\n");
        }
        self.write("tl/texmf-dist/ls-R", &list);
    }

    fn finder(&self, options: Options, variables: &[(&str, &str)]) -> Finder {
        let places = [("PATH", "tl/bin/arch"), (rjtex_io::platform::HOME_VARIABLE, "home"), ("RJTEX_CACHE", "cache")];
        let places = places.map(|(name, folder)| (name.to_owned(), format!("{}/{folder}", self.root)));
        let given = variables.iter().map(|&(name, value)| (name.to_owned(), value.to_owned()));
        Finder::with_environment(
            rjtex_io::Io::disk(),
            Options { working_folder: self.path("work"), ..options },
            places.into_iter().chain(given),
        )
    }

    fn usual(&self) -> Finder {
        self.finder(Options::default(), &[])
    }

    /// The name in the log, without the machine's root, or an empty string.
    fn find(&self, finder: &Finder, name: &str) -> String {
        finder.find(name, Kind::Tex).map_or(String::new(), |found| found.log_name().replace(&self.root, ""))
    }
}

#[test]
fn the_working_folder_comes_before_the_home_tree_and_that_before_the_installed_one() {
    let machine = Machine::new();
    assert_eq!(machine.find(&machine.usual(), "article.cls"), "/tl/texmf-dist/tex/latex/base/article.cls");
    machine.write("home/texmf/tex/latex/deep/er/article.cls", "");
    let finder = machine.usual();
    assert_eq!(machine.find(&finder, "article.cls"), "/home/texmf/tex/latex/deep/er/article.cls");
    machine.write("work/article.cls", "written by the job");
    assert_eq!(machine.find(&finder, "article.cls"), "./article.cls");
    assert_eq!(*finder.find("article.cls", Kind::Tex).unwrap().read().unwrap(), *b"written by the job");
}

#[test]
fn the_list_decides_what_exists_and_in_which_order() {
    let machine = Machine::new();
    machine.write("tl/texmf-dist/tex/latex/unlisted.tex", "");
    let finder = machine.usual();
    assert_eq!(machine.find(&finder, "twice.sty"), "/tl/texmf-dist/tex/latex/b/twice.sty");
    assert_eq!(machine.find(&finder, "a/twice.sty"), "/tl/texmf-dist/tex/latex/a/twice.sty");
    for name in ["unlisted", "hidden", "gone7", "ase/article.cls", ""] {
        assert_eq!(machine.find(&finder, name), "");
    }
}

#[test]
fn the_program_selects_the_path() {
    let machine = Machine::new();
    let uplatex = machine.finder(Options { program: "uplatex".to_owned(), ..Options::default() }, &[]);
    assert_eq!(machine.find(&uplatex, "shared"), "/tl/texmf-dist/tex/uplatex/shared.tex");
    assert_eq!(machine.find(&machine.usual(), "shared"), "/tl/texmf-dist/tex/latex/base/shared.tex");
}

#[test]
fn an_empty_element_keeps_the_installed_path() {
    let machine = Machine::new();
    machine.write("work/styles/x/own.sty", "");
    let with = |path| machine.finder(Options::default(), &[("TEXINPUTS", path)]);
    assert_eq!(machine.find(&with("styles//;"), "own.sty"), "styles/x/own.sty");
    assert_eq!(machine.find(&with("styles//;"), "doc"), "./doc.tex");
    assert_eq!(machine.find(&with("styles//"), "doc"), "");
}

#[test]
fn names_with_a_place_are_not_searched_for() {
    let machine = Machine::new();
    machine.write("above.tex", "");
    let finder = machine.usual();
    assert_eq!(machine.find(&finder, "../above"), "../above.tex");
    assert_eq!(machine.find(&finder, &format!("{}/above", machine.root)), "/above.tex");
    assert_eq!(machine.find(&finder, "./article.cls"), "");
    assert_eq!(machine.find(&finder, "DOC").to_lowercase(), "./doc.tex");
}

#[test]
fn the_output_folder_comes_first() {
    let machine = Machine::new();
    machine.write("work/doc.aux", "");
    machine.write("work/out/doc.aux", "");
    let finder = machine.finder(Options { output_folder: Some("out".into()), ..Options::default() }, &[]);
    assert_eq!(machine.find(&finder, "doc.aux"), "out/doc.aux");
    assert_eq!(finder.output_path("doc.toc"), Some(machine.path("work/out/doc.toc")));
}

#[test]
fn built_in_files_yield_unless_they_override() {
    let machine = Machine::new();
    let is_built_in = |finder: &Finder, name, kind| matches!(finder.find(name, kind), Some(Found::BuiltIn(_)));
    let (with_tree, without) =
        (machine.usual(), machine.finder(Options { use_tree: false, ..Options::default() }, &[]));
    assert!(with_tree.has_tree() && !without.has_tree());
    assert!(!is_built_in(&with_tree, "plain", Kind::Tex) && is_built_in(&without, "plain", Kind::Tex));
    assert!(!is_built_in(&with_tree, "cmr10", Kind::Tfm) && is_built_in(&with_tree, "cmr12", Kind::Tfm));
    assert!(is_built_in(&with_tree, "rjtex-tex.ini", Kind::Tex));
    assert_eq!(machine.find(&without, "doc"), "./doc.tex");
    assert_eq!(machine.find(&without, "article.cls"), "");
}

#[test]
fn the_environment_beats_the_first_setting() {
    let machine = Machine::new();
    assert_eq!(machine.usual().variable("max_print_line").unwrap(), "79");
    assert_eq!(machine.usual().variable("TEXMFDIST").unwrap(), format!("{}/tl/texmf-dist", machine.root));
    assert_eq!(machine.usual().variable("circle").unwrap(), "a$circle");
    assert_eq!(machine.usual().variable("unset"), None);
    let finder = machine.finder(Options::default(), &[("max_print_line", "200"), ("max_print_line_luatex", "300")]);
    assert_eq!(finder.variable("max_print_line").unwrap(), "300");
}

#[test]
fn a_stale_or_damaged_index_is_rebuilt() {
    let machine = Machine::new();
    assert_eq!(machine.find(&machine.usual(), "new"), "");
    machine.install(&["tex/plain/new.tex"]);
    assert_eq!(machine.find(&machine.usual(), "new"), "/tl/texmf-dist/tex/plain/new.tex");

    let index = fs::read_dir(machine.path("cache")).unwrap().next().unwrap().unwrap().path();
    let whole = fs::read(&index).unwrap();
    let cut = [0, 10, 30, whole.len() / 2, whole.len() - 1].map(|length| whole[..length].to_vec());
    let blanked = [&whole[..64], &vec![0; whole.len() - 64]].concat();
    for damaged in cut.into_iter().chain([blanked]) {
        Disk.write(&index, &damaged).unwrap();
        assert_eq!(machine.find(&machine.usual(), "new"), "/tl/texmf-dist/tex/plain/new.tex");
    }
}

#[test]
fn fonts_are_listed_from_the_trees_but_not_the_working_folder() {
    let machine = Machine::new();
    machine.write("work/Near.otf", "");
    machine.write("home/texmf/fonts/opentype/Own.OTF", "");
    let expected = ["home/texmf/fonts/opentype/Own.OTF", "tl/texmf-dist/fonts/opentype/x/Mincho.otf"];
    assert_eq!(machine.usual().font_files(), expected.map(|name| machine.path(name)));
}

#[test]
fn documents_write_neither_hidden_files_nor_outside_their_folder() {
    let machine = Machine::new();
    let finder = machine.finder(Options::default(), &[("TEXMFOUTPUT", "/open")]);
    for name in ["a.aux", "./a.aux", "sub/a..b", ".tex", "/open/a"] {
        assert!(finder.output_path(name).is_some(), "{name}");
    }
    for name in [".profile", "sub/.git/config", "../a", "sub/../../a", "/a", "/opened/a", "/open/../a"] {
        assert_eq!(finder.output_path(name), None, "{name}");
    }
    assert!(machine.finder(Options::default(), &[("openout_any", "r")]).output_path("../a").is_some());
}

#[test]
fn a_failed_write_leaves_nothing_behind() {
    let machine = Machine::new();
    machine.write("work/taken/file", "");
    assert!(Disk.write(&machine.path("work/taken"), b"x").is_err());
    assert_eq!(fs::read_dir(machine.path("work")).unwrap().count(), 2);
}

#[test]
fn a_file_is_found_by_its_alias_and_a_font_by_its_name_in_texfonts_map() {
    let machine = Machine::new();
    machine.write("tl/texmf-dist/aliases", "% real, then alias\narticle.cls paper.cls\n");
    machine.write("work/texfonts.map", "include more.map\n");
    machine.write("work/more.map", "cmr10 roman @c a comment\n");
    let finder = machine.finder(Options::default(), &[("TEXFONTMAPS", ".")]);
    assert_eq!(machine.find(&finder, "paper.cls"), "/tl/texmf-dist/tex/latex/base/article.cls");
    assert!(finder.find("roman", Kind::Tfm).unwrap().log_name().ends_with("/cmr10.tfm"));
    assert!(finder.find("italic", Kind::Tfm).is_none());
}
