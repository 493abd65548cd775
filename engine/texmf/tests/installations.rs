//! Finding the tree of each kind of installation.

#![allow(clippy::disallowed_methods, reason = "it is no part of a job")]

use std::env::consts::EXE_SUFFIX;
use std::fs;

use rjtex_io::Io;
use rjtex_texmf::{Finder, Kind, Options};
use tempfile::TempDir;

struct Machine(TempDir);

impl Machine {
    /// `distribution` is how `texmf.cnf`, in the folder `settings`, names the folder `tree`.
    fn new(programs: &str, settings: &str, tree: &str, distribution: &str) -> Self {
        let machine = Self(TempDir::new().unwrap());
        machine.write(&format!("{programs}/kpsewhich{EXE_SUFFIX}"), "");
        machine.write(
            &format!("{settings}/texmf.cnf"),
            &format!("TEXMFDIST = {distribution}\nTEXINPUTS = $TEXMFDIST/tex//\n"),
        );
        machine.write(&format!("{tree}/tex/latex/only-here.sty"), "");
        machine
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    #[cfg(unix)]
    fn link(&self, name: &str, target: &str) {
        fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(self.0.path().join(target), self.0.path().join(name)).unwrap();
    }

    fn is_found_from(&self, folder_on_path: &str) -> bool {
        let path = self.0.path().join(folder_on_path).display().to_string();
        let finder = Finder::with_environment(Io::disk(), Options::default(), [("PATH".into(), path)]);
        finder.find("only-here.sty", Kind::Tex).is_some()
    }
}

fn laid_out_as_upstream(root: &str, system: &str) -> Machine {
    let tree = format!("{root}/texmf-dist");
    Machine::new(&format!("{root}/bin/{system}"), &format!("{tree}/web2c"), &tree, "$SELFAUTOPARENT/texmf-dist")
}

#[test]
fn upstream_tex_live() {
    assert!(laid_out_as_upstream("texlive/2026", "windows").is_found_from("texlive/2026/bin/windows"));
}

#[test]
#[cfg(unix)]
fn mactex_whose_folder_of_programs_is_a_link() {
    let machine = laid_out_as_upstream("usr/local/texlive/2026", "universal-darwin");
    machine.link("Library/TeX/Distributions/Programs/texbin", "usr/local/texlive/2026/bin/universal-darwin");
    machine.link("Library/TeX/texbin", "Library/TeX/Distributions/Programs/texbin");
    assert!(machine.is_found_from("Library/TeX/texbin"));
}

#[test]
#[cfg(unix)]
fn tinytex_whose_programs_are_linked_one_by_one() {
    let machine = laid_out_as_upstream("home/.TinyTeX", "x86_64-linux");
    machine.link("home/bin/kpsewhich", "home/.TinyTeX/bin/x86_64-linux/kpsewhich");
    assert!(machine.is_found_from("home/bin"));
}

#[test]
#[cfg(unix)]
fn nix() {
    let machine =
        Machine::new("store/env/bin", "store/env/share/texmf-config/web2c", "store/dist", "$SELFAUTOPARENT/dist");
    machine.link("profile/bin", "store/env/bin");
    assert!(machine.is_found_from("profile/bin"));
}

#[test]
fn miktex_is_no_tree() {
    let machine = Machine::new("MiKTeX/miktex/bin/x64", "MiKTeX/miktex/config", "MiKTeX", "$SELFAUTOGRANDPARENT");
    assert!(!machine.is_found_from("MiKTeX/miktex/bin/x64"));
}
