//! Finds the TeX installation.
//!
//! TeX Live describes its trees relative to the folder of its own programs. We look for that folder on `PATH`, then
//! in the usual places, and take the first from which a `texmf.cnf` can be reached.

use std::env;
use std::path::{Path, PathBuf};

use rjtex_io::{Io, platform};

#[derive(Debug)]
pub struct Installation {
    programs: PathBuf,
    /// Every `texmf.cnf`, the one that wins first.
    pub config_files: Vec<PathBuf>,
}

impl Installation {
    pub fn locate(io: &Io, path_variable: &str) -> Option<Self> {
        let on_path = env::split_paths(path_variable).filter_map(|folder| real_program_folder(io, &folder));
        let usual = std::iter::once_with(|| platform::usual_program_folders(&**io)).flatten();
        on_path
            .chain(usual.map(|folder| real_program_folder(io, &folder).unwrap_or(folder)))
            .find_map(|programs| Self::at(io, programs))
    }

    fn at(io: &Io, programs: PathBuf) -> Option<Self> {
        let folders = config_folders(&programs);
        let config_files: Vec<_> = folders.iter().map(|f| f.join("texmf.cnf")).filter(|f| io.is_file(f)).collect();
        (!config_files.is_empty()).then_some(Self { programs, config_files })
    }

    /// The variables through which `texmf.cnf` refers to the folder of the programs and to those above it.
    pub fn variables(&self) -> impl Iterator<Item = (String, String)> {
        let names = ["SELFAUTOLOC", "SELFAUTODIR", "SELFAUTOPARENT", "SELFAUTOGRANDPARENT"];
        let folders = self.programs.ancestors().map(|f| platform::with_slashes(&f.to_string_lossy()).into_owned());
        names.map(String::from).into_iter().zip(folders)
    }
}

/// Where the programs that `folder` offers really are: MacTeX and Homebrew put only links on `PATH`.
fn real_program_folder(io: &Io, folder: &Path) -> Option<PathBuf> {
    let program = Some(folder.join(platform::MARKER_PROGRAM)).filter(|program| io.is_file(program))?;
    let real = io.real_path(&program)?;
    Some(PathBuf::from(&*platform::with_slashes(real.parent()?.to_str()?)))
}

fn config_folders(programs: &Path) -> Vec<PathBuf> {
    let of_distribution = platform::distribution_config_folders(programs);
    if !of_distribution.is_empty() {
        return of_distribution.iter().map(PathBuf::from).collect();
    }
    let mut folders = Vec::new();
    for (height, base) in programs.ancestors().take(3).enumerate() {
        if height == 2 {
            // All years of TeX Live share one local tree.
            folders.extend(base.parent().map(|above| above.join("texmf-local/web2c")));
        }
        folders.push(base.to_owned());
        // Nix.
        folders.push(base.join("share/texmf-config/web2c"));
        for prefix in ["share/", ""] {
            folders
                .extend(["texmf-local", "texmf-dist", "texmf"].map(|tree| base.join(format!("{prefix}{tree}/web2c"))));
        }
    }
    folders
}
