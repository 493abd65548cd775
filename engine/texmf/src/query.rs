//! The questions that only scripts put to kpathsea: about any of its types of file, all the files of a name, and paths.

use rjtex_io::platform;

use crate::element::Element;
use crate::{Finder, Kind, expand, kind};

#[derive(Clone, Copy)]
pub enum FileType {
    /// One that the engine itself reads.
    Own(Kind),
    /// With the variables that may hold its search path, and its suffixes.
    Foreign(&'static [&'static str], &'static [&'static str]),
}

const FILE_TYPES: [(&str, FileType); 38] = {
    use FileType::*;
    [
        ("tex", Own(Kind::Tex)),
        ("lua", Own(Kind::Lua)),
        ("tfm", Own(Kind::Tfm)),
        ("vf", Own(Kind::Vf)),
        ("ofm", Own(Kind::Ofm)),
        ("ovf", Own(Kind::Ovf)),
        ("map", Own(Kind::Map)),
        ("enc files", Own(Kind::Enc)),
        ("cmap files", Own(Kind::CMap)),
        ("type1 fonts", Own(Kind::Type1)),
        ("opentype fonts", Own(Kind::OpenType)),
        ("truetype fonts", Own(Kind::TrueType)),
        ("bib", Own(Kind::Bib)),
        ("bst", Own(Kind::Bst)),
        ("ist", Own(Kind::IndexStyle)),
        ("graphic/figure", Own(Kind::Other)),
        ("other text files", Own(Kind::Other)),
        ("other binary files", Own(Kind::Other)),
        ("afm", Foreign(&["AFMFONTS", "TEXFONTS"], &[".afm"])),
        ("clua", Foreign(&["CLUAINPUTS"], &[".so", ".dll"])),
        ("cnf", Foreign(&["TEXMFCNF"], &[".cnf"])),
        ("cweb", Foreign(&["CWEBINPUTS"], &[".w", ".web"])),
        ("dvips config", Foreign(&["TEXCONFIG"], &[])),
        ("fmt", Foreign(&["TEXFORMATS"], &[".fmt"])),
        ("font cid maps", Foreign(&["FONTCIDMAPS"], &[".cid", ".cidmap"])),
        ("font feature files", Foreign(&["FONTFEATURES"], &[".fea"])),
        ("lig files", Foreign(&["LIGFONTS", "TEXFONTS"], &[".lig"])),
        ("mf", Foreign(&["MFINPUTS"], &[".mf"])),
        ("misc fonts", Foreign(&["MISCFONTS", "TEXFONTS"], &[])),
        ("mp", Foreign(&["MPINPUTS"], &[".mp"])),
        ("pdftex config", Foreign(&["PDFTEXCONFIG"], &[])),
        ("PostScript header", Foreign(&["TEXPSHEADERS", "PSHEADERS"], &[".pro"])),
        ("subfont definition files", Foreign(&["SFDFONTS", "TEXFONTS"], &[".sfd"])),
        ("TeX system documentation", Foreign(&["TEXDOCS"], &[])),
        ("TeX system sources", Foreign(&["TEXSOURCES"], &[".dtx", ".ins"])),
        ("texmfscripts", Foreign(&["TEXMFSCRIPTS"], &[])),
        ("type42 fonts", Foreign(&["T42FONTS", "TEXFONTS"], &[".t42"])),
        ("web2c files", Foreign(&["WEB2C"], &[])),
    ]
};

impl FileType {
    /// By kpathsea's name for it.
    pub fn named(name: &str) -> Option<Self> {
        FILE_TYPES.iter().find(|(known, _)| *known == name).map(|&(_, file_type)| file_type)
    }

    /// By the suffix of a file's name.
    pub fn of_file(name: &str) -> Self {
        if let Some(of_web2c) =
            Self::named("web2c files").filter(|_| ["updmap.cfg", "fmtutil.cnf", "mktex.cnf"].contains(&name))
        {
            return of_web2c;
        }
        let fits = |file_type: &Self| match *file_type {
            Self::Own(kind) => kind::suffixes(kind).any(|suffix| name.ends_with(suffix)),
            Self::Foreign(_, suffixes) => suffixes.iter().any(|suffix| name.ends_with(suffix)),
        };
        FILE_TYPES.iter().map(|&(_, file_type)| file_type).find(fits).unwrap_or(Self::Own(Kind::Tex))
    }

    fn candidates(self, name: &str) -> Vec<String> {
        match self {
            Self::Own(kind) => kind::candidates(kind, name),
            Self::Foreign(_, suffixes) if suffixes.iter().any(|suffix| name.ends_with(suffix)) => vec![name.into()],
            Self::Foreign(_, suffixes) => suffixes.iter().chain(&[""]).map(|suffix| [name, suffix].concat()).collect(),
        }
    }
}

impl Finder {
    /// Replaces the variables that a document may know.
    pub fn expand_variables(&self, text: &str) -> String {
        expand::variables(text, |name| self.variable_for_document(name))
    }

    /// The elements of a path, with its variables replaced and its braces multiplied out.
    pub fn expand_braces(&self, path: &str) -> Vec<String> {
        expand::braces(&platform::with_slashes(&self.expand_variables(path)))
    }

    pub fn search_path(&self, file_type: FileType) -> Vec<String> {
        let variables = match file_type {
            FileType::Own(kind) => kind::variables(kind),
            FileType::Foreign(variables, _) => variables,
        };
        self.config().search_path(variables, ".")
    }

    /// The folders that a path stands for.
    pub fn folders_in(&self, path: &[String]) -> Vec<String> {
        let base = &self.options().working_folder;
        let folders = self.elements(path).flat_map(|element| element.folders_on_disk(self.io(), base));
        folders.filter(|folder| self.may_read(&base.join(folder))).collect()
    }

    /// Every file of this name on a path, best first. Nothing is logged.
    pub fn files_in(&self, path: &[String], name: &str, file_type: FileType) -> Vec<String> {
        let (names, base) = (file_type.candidates(name), &self.options().working_folder);
        let mut files = Vec::new();
        if platform::is_absolute(name) || name.starts_with("./") || name.starts_with("../") {
            files = names;
        } else {
            let listed = self.listed_files(&names);
            for element in self.elements(path) {
                if element.is_listed {
                    files.extend(listed.iter().filter_map(|file| file.path_in(&element)));
                } else if element.may_use_disk {
                    files.extend(element.search_disk(self.io(), base, &names, false));
                }
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        files.retain(|file| self.is_present(file) && self.may_read(&self.resolve(file)) && seen.insert(file.clone()));
        files
    }

    fn elements(&self, path: &[String]) -> impl Iterator<Item = Element> {
        path.iter().filter(|text| !text.is_empty()).map(|text| Element::new(text, self.databases()))
    }
}
