//! Finding the packages of fonts, of which the database knows only the files' names.

use crate::catalogue::{Package, is_plain_name};
use crate::{Result, Tree, read_text, write};

/// The packages whose outlines are in another, under other names.
const DRAWN_BY: [(&str, &str); 4] =
    [("ec", "cm-super"), ("jknapltx", "cm-super"), ("latex-fonts", "amsfonts"), ("lh", "cm-super")];

/// The beginnings of names that resemble neither the font's files nor its package.
const FAMILIES: [(&str, &str); 6] = [
    ("原ノ味", "haranoaji"),
    ("ipa", "ipaex"),
    ("latinmodernroman", "lm"),
    ("latinmodernsans", "lm"),
    ("latinmodernmono", "lm"),
    ("cmu", "cm-unicode"),
];

/// Whether a font's file, by its simplified stem and its package, may be the one that is sought.
type Guess<'a> = &'a dyn Fn(&str, &Package) -> bool;

fn simplified(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Tree {
    pub(crate) fn remembered_map_line(&self, font: &str) -> Result<Option<String>> {
        if !is_plain_name(font) {
            return Ok(None);
        }
        // The checksum parts names that differ only in case.
        let path = self.folder.join("map-lines").join(format!("{font}-{}", &crate::sha512(font.as_bytes())[..4]));
        let line = read_text(&path)
            .or_else(|_| self.map_line_of(font).and_then(|line| write(&path, line.as_bytes()).map(|()| line)))?;
        Ok(Some(line).filter(|line| !line.is_empty()))
    }

    /// Looks in the maps of the packages that have its metrics or its outlines, and then in those of packages that depend on them.
    fn map_line_of(&self, font: &str) -> Result<String> {
        let catalogue = self.catalogue()?;
        let owner = |suffix| Some(catalogue.find("fonts/", &format!("{font}.{suffix}"))?.1);
        let Some(of_metrics) = owner("tfm") else { return Ok(String::new()) };
        let mut candidates = Vec::from_iter([Some(of_metrics), owner("pfb"), owner("ttf")].into_iter().flatten());
        if owner("vf").is_none() {
            let is_drawn_by = |package: &&Package| DRAWN_BY.contains(&(&of_metrics.name, &package.name));
            let is_related = |package: &&Package| {
                package.name.starts_with(&format!("{}-", of_metrics.name)) || of_metrics.name.starts_with(&package.name)
            };
            candidates.extend(
                catalogue.packages.values().filter(is_drawn_by).chain(catalogue.packages.values().filter(is_related)),
            );
        }
        let own_maps = candidates.iter().flat_map(|package| package.actions(&["addMap", "addMixedMap"]));
        // TeX Live ships the merged map of a full installation, which has the rest.
        let merged = catalogue.find("fonts/map/pdftex/updmap/", "pdftex.map").filter(|_| owner("vf").is_none());
        for (map, _) in own_maps.filter_map(|map| catalogue.find("fonts/map/", map.0)).chain(merged) {
            if let Some(line) = self.read(map)?.lines().find(|line| line.split_ascii_whitespace().next() == Some(font))
            {
                return Ok(line.into());
            }
        }
        Ok(String::new())
    }

    /// The packages that are likely to have a font of this name.
    pub(crate) fn unpack_family(&self, name: &str) -> Result<()> {
        const SHORTEST_TELLING: usize = 5;
        let (catalogue, name) = (self.catalogue()?, simplified(name));
        let is_outline = |file: &str| file.starts_with("fonts/opentype/") || file.starts_with("fonts/truetype/");
        let stem = |file: &str| {
            simplified(file.rsplit('/').next().and_then(|name| name.split('.').next()).unwrap_or_default())
        };
        let fonts = Vec::from_iter(
            catalogue.files().filter(|(file, _)| is_outline(file)).map(|(file, package)| (stem(file), package)),
        );
        let is_in_name = |part: &str| part.len() >= SHORTEST_TELLING && name.contains(part);
        let guesses: [Guess; 4] = [
            &|stem, _| stem.strip_prefix(&name).is_some_and(|style| ["", "regular", "roman", "book"].contains(&style)),
            &|_, package| FAMILIES.iter().any(|&(start, own)| name.starts_with(start) && package.name == own),
            &|stem, _| name.len() >= SHORTEST_TELLING && stem.starts_with(&name) || is_in_name(stem),
            &|_, package| is_in_name(&simplified(&package.name)),
        ];
        let fitting = |fits: &Guess| {
            Vec::from_iter(fonts.iter().filter(|(stem, package)| fits(stem, package)).map(|&(_, package)| package))
        };
        let packages = guesses.iter().map(fitting).find(|packages| !packages.is_empty()).unwrap_or_default();
        self.unpack_all(packages)
    }
}
