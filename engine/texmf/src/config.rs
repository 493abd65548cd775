//! Variables: the environment first, then `texmf.cnf`. In both, a value for this program beats the general one.

use std::path::{Path, PathBuf};

use rjtex_io::{Io, platform};
use rustc_hash::FxHashMap;

use crate::expand;
use crate::finder::Options;
use crate::tree::Installation;

/// Variables may be defined by others down to this depth.
const MAX_NESTING: usize = 32;

#[derive(Debug)]
pub struct Config {
    program: String,
    environment: FxHashMap<String, String>,
    /// From all `texmf.cnf` files, under `NAME` or `NAME.program`.
    settings: FxHashMap<String, String>,
    has_tree: bool,
}

impl Config {
    pub fn load(io: &Io, options: &Options, mut environment: FxHashMap<String, String>) -> Self {
        environment.insert("progname".to_owned(), options.program.clone());
        environment.insert("engine".to_owned(), options.engine.clone());
        let mut config =
            Self { program: options.program.clone(), environment, settings: FxHashMap::default(), has_tree: false };
        if options.use_tree {
            for file in config.locate_files(io) {
                if let Ok(text) = io.read(&options.working_folder.join(file)) {
                    config.has_tree = true;
                    config.add_settings(&String::from_utf8_lossy(&text));
                }
            }
        }
        config
    }

    /// Puts a listed tree after the installed ones. If there are none, its own `texmf.cnf` counts.
    pub fn add_tree(&mut self, io: &Io, root: &str, has_users_tree: bool) {
        if !std::mem::replace(&mut self.has_tree, true) {
            let above = root.rsplit_once('/').map_or(root, |(above, _)| above);
            let unused = ["TEXMFLOCAL", "TEXMFCONFIG", "TEXMFSYSCONFIG", "TEXMFVAR", "TEXMFSYSVAR"];
            self.settings.extend(unused.map(|name| (name.into(), format!("{above}/texmf-var"))));
            let own = [
                ("TEXMFROOT", above),
                ("TEXMFDIST", root),
                ("TEXMFDBS", ""),
                ("TEXMF", if has_users_tree { "$TEXMFHOME" } else { "" }),
            ];
            self.settings.extend(own.map(|(name, value)| (name.into(), value.into())));
            self.add_settings(&String::from_utf8_lossy(
                &io.read(&Path::new(root).join("web2c/texmf.cnf")).unwrap_or_default(),
            ));
        }
        for name in ["TEXMF", "TEXMFDBS"] {
            let trees = self.settings.entry(name.into()).or_default();
            *trees = if trees.is_empty() { format!("!!{root}") } else { format!("{{{trees},!!{root}}}") };
        }
    }

    pub fn has_tree(&self) -> bool {
        self.has_tree
    }

    /// The `texmf.cnf` files of `TEXMFCNF`, in which an empty element stands for the installation's.
    fn locate_files(&mut self, io: &Io) -> Vec<PathBuf> {
        let path = self.environment.get("PATH").or_else(|| self.environment.get("Path"));
        let installation = Installation::locate(io, path.map_or("", String::as_str));
        self.environment.extend(installation.iter().flat_map(Installation::variables));
        let mut installed = installation.map(|found| found.config_files).unwrap_or_default();

        let chosen = self.expand_variables(self.environment.get("TEXMFCNF").map_or("", String::as_str));
        let mut files = Vec::new();
        for folder in expand::braces(&chosen) {
            if folder.is_empty() {
                files.append(&mut installed);
            } else {
                files.push(Path::new(&folder).join("texmf.cnf"));
            }
        }
        files
    }

    fn add_settings(&mut self, text: &str) {
        let mut continued = String::new();
        for line in text.lines().map(str::trim_end) {
            if let Some(start) = line.strip_suffix('\\') {
                continued.push_str(start);
            } else if continued.is_empty() {
                self.add_setting(line);
            } else {
                self.add_setting(&(std::mem::take(&mut continued) + line));
            }
        }
    }

    /// Takes a line of the form `NAME[.program] [=] value [% comment]`. The first definition of a name stands.
    fn add_setting(&mut self, line: &str) {
        let line = line.trim_start();
        if line.starts_with(['%', '#']) {
            return;
        }
        let Some(end) = line.find([' ', '\t', '=']) else { return };
        let (name, rest) = line.split_at(end);
        if name.split_once('.').is_some_and(|(_, program)| program != self.program) {
            return;
        }
        let comment = rest.as_bytes().windows(2).position(|w| w[0].is_ascii_whitespace() && b"%#".contains(&w[1]));
        let rest = rest[..comment.unwrap_or(rest.len())].trim();
        let value = rest.strip_prefix('=').unwrap_or(rest).trim_start();
        if !value.is_empty() && !self.settings.contains_key(name) {
            self.settings.insert(name.to_owned(), value.to_owned());
        }
    }

    fn in_environment(&self, name: &str) -> Option<&str> {
        let keys = [format!("{name}.{}", self.program), format!("{name}_{}", self.program), name.to_owned()];
        keys.iter().filter_map(|key| self.environment.get(key)).map(String::as_str).find(|value| !value.is_empty())
    }

    fn in_settings(&self, name: &str) -> Option<&str> {
        let for_program = self.settings.get(&format!("{name}.{}", self.program));
        for_program.or_else(|| self.settings.get(name)).map(String::as_str)
    }

    /// A variable's value, with the variables in it replaced.
    pub fn variable(&self, name: &str) -> Option<String> {
        self.value(name, &[])
    }

    /// Whether the installation, rather than only the environment, knows this variable.
    pub fn is_of_tex(&self, name: &str) -> bool {
        self.in_settings(name).is_some() || name.starts_with("SELFAUTO") || name == "SOURCE_DATE_EPOCH"
    }

    /// `outer` holds the variables being expanded; one that refers to itself counts as not set.
    fn value(&self, name: &str, outer: &[&str]) -> Option<String> {
        if outer.contains(&name) || outer.len() > MAX_NESTING {
            return None;
        }
        let text = self.in_environment(name).or_else(|| self.in_settings(name))?;
        let nested = [outer, &[name]].concat();
        Some(self.expand_home(expand::variables(text, |inner| self.value(inner, &nested))))
    }

    pub fn expand_variables(&self, text: &str) -> String {
        expand::variables(text, |name| self.variable(name))
    }

    /// Replaces a leading `~`, which may follow `!!`.
    pub fn expand_home(&self, text: String) -> String {
        let (mark, rest) = text.split_at(if text.starts_with("!!") { 2 } else { 0 });
        let Some(below) = rest.strip_prefix('~').filter(|below| below.is_empty() || below.starts_with('/')) else {
            return text;
        };
        let home = self
            .environment
            .get(platform::HOME_VARIABLE)
            .map(PathBuf::from)
            .or_else(platform::home_folder)
            .unwrap_or_default();
        format!("{mark}{}{below}", platform::with_slashes(&home.to_string_lossy()).trim_end_matches('/'))
    }

    /// The elements of the search path that the first of `names` to be set holds.
    pub fn search_path(&self, names: &[&str], default: &str) -> Vec<String> {
        let configured = names.iter().find_map(|name| self.in_settings(name)).unwrap_or_default();
        let chosen = names.iter().find_map(|name| self.in_environment(name)).unwrap_or_default();
        let path = expand::empty_element(chosen, &expand::empty_element(configured, default));
        let elements = expand::braces(&platform::with_slashes(&self.expand_variables(&path)));
        elements.into_iter().filter(|element| !element.is_empty()).map(|element| self.expand_home(element)).collect()
    }
}
