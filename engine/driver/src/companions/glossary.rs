//! The lists of the packages glossaries, nomencl and doc, which are indexes with suffixes and styles of their own.

use std::path::Path;

use rjtex_index::{Arguments, Program};

use super::call::INDEXERS;
use super::outside::Outsider;
use super::{Errand, Inquiry, index};

/// The suffixes of a list and of its entries and its log, with the style that a package has for it.
const OF_PACKAGES: [(&str, [&str; 3], &str); 4] = [
    ("nomentbl.sty", ["nls", "nlo", "nlg"], "nomentbl.ist"),
    ("nomencl.sty", ["nls", "nlo", "nlg"], "nomencl.ist"),
    ("doc.sty", ["gls", "glo", "glg"], "gglo.ist"),
    ("memoir.cls", ["gls", "glo", "glg"], "basic.gst"),
];

/// What glossaries has written into the `.aux` files for its script makeglossaries.
pub(super) struct Declared(String);

impl Declared {
    pub fn read(inquiry: &Inquiry) -> Self {
        let names =
            inquiry.consulted.iter().filter(|name| name.ends_with(".aux") && inquiry.has_used("glossaries.sty"));
        Self(
            names
                .filter_map(|name| inquiry.read(name))
                .map(|text| String::from_utf8_lossy(&text).into_owned())
                .collect(),
        )
    }

    /// The arguments of each use of a command.
    fn uses(&self, command: &str) -> impl Iterator<Item = Vec<&str>> {
        let lists =
            self.0.lines().filter_map(move |line| line.strip_prefix(command)?.strip_prefix('{')?.strip_suffix('}'));
        lists.map(|list| list.split("}{").collect())
    }

    pub fn errand(&self, inquiry: &Inquiry, stem: &str, suffix: &str) -> Option<Errand> {
        let of_glossaries = self.uses(r"\@newglossary").find_map(|arguments| match arguments[..] {
            [kind, log, list, entries] if list == suffix => {
                Some((kind, [list, entries, log], self.uses(r"\@istfilename").last()?[0]))
            }
            _ => None,
        });
        let of_package =
            OF_PACKAGES.into_iter().find(|(package, [list, ..], _)| *list == suffix && inquiry.has_used(package));
        let (kind, [list, entries, log], style) = of_glossaries.or(of_package)?;
        let [output, input, log] = [list, entries, log].map(|suffix| format!("{stem}.{suffix}"));
        let style = style.replace('"', "");
        if let Some(module) = style.strip_suffix(".xdy") {
            let outsider = Some(self.xindy(kind, module));
            return Some(Errand { built_in: None, outsider, input: inquiry.read(&input)?, sources: Vec::new(), log });
        }
        // The packages' styles are written for makeindex, which is what their manuals run.
        let command = inquiry.job.settings.own_index_command(entries).unwrap_or_default();
        let (program, given) = index::project_options(&command, stem, INDEXERS[0]);
        let mut arguments = Arguments { entries: vec![input], output: Some(output), log: Some(log), ..given };
        if of_glossaries.is_some() || arguments.styles.is_empty() {
            arguments.styles = vec![style];
        }
        arguments.switches.ignores_spaces |= self.uses(r"\@glsorder").any(|order| order == ["letter"]);
        arguments.switches.is_forced |= program.1 != Program::Makeindex;
        index::errand_for(inquiry, program, arguments)
    }

    fn xindy(&self, kind: &str, module: &str) -> Outsider {
        let setting = |command, default| {
            self.uses(command).find(|own| own[0] == kind).and_then(|own| own.get(1).copied()).unwrap_or(default)
        };
        let [language, encoding] = [setting(r"\@xdylanguage", "english"), setting(r"\@gls@codepage", "utf8")];
        Outsider {
            program: "xindy",
            options: ["-L", language, "-C", encoding, "-I", "xindy", "-M", module].map(String::from).into(),
            files: |input: &Path| vec!["-t".into(), input.with_extension("ilg"), input.into()],
            suffixes: ["raw", "ind", "ilg"],
        }
    }
}
