//! The files that TeX Live's installer makes from the database: the lists of languages, and the merged font maps.

use crate::catalogue::Action;
use crate::{Result, Tree};

const LANGUAGES: &str = "tex/generic/config/language.dat";
const PLAIN_LANGUAGES: &str = "tex/generic/config/language.def";
const LUA_LANGUAGES: &str = "tex/generic/config/language.dat.lua";
const LATIN_MAP: &str = "fonts/map/pdftex/rjtex/pdftex.map";
const KANJI_MAP: &str = "fonts/map/dvipdfmx/rjtex/kanjix.map";

pub(crate) const GENERATED: [&str; 5] = [LANGUAGES, PLAIN_LANGUAGES, LUA_LANGUAGES, LATIN_MAP, KANJI_MAP];

/// TeX Live's own choices, each with one of its fonts. A repository that lacks the font has it left to the viewer.
const EMBEDDED: [(&str, &str, &str); 5] = [
    ("@jaEmbed@@jaVariant@", "haranoaji-04", "HaranoAjiMincho-Regular.otf"),
    ("@jaEmbed@", "haranoaji", "HaranoAjiMincho-Regular.otf"),
    ("@scEmbed@", "arphic", "gbsn00lp.ttf"),
    ("@tcEmbed@", "arphic", "bsmi00lp.ttf"),
    ("@koEmbed@", "baekmuk", "batang.ttf"),
];

impl Tree {
    /// The Latin map has only the 35 standard fonts. All the other maps would need all fonts, so those are asked for
    /// [font by font](rjtex_texmf::Supply::map_line).
    pub(crate) fn generate(&self, file: &str) -> Result<String> {
        let catalogue = self.catalogue()?;
        let start = |suffix| self.read(&format!("tex/generic/config/language.us{suffix}"));
        let languages = |list, entry: fn(&Action) -> Option<String>| {
            String::from_iter(
                catalogue
                    .actions(&["AddHyphen"])
                    .filter(|language| is_in(language, list))
                    .filter_map(|language| entry(&language)),
            )
        };
        match file {
            LANGUAGES => Ok(start("")? + &languages("dat", latex_entry)),
            PLAIN_LANGUAGES => Ok(start(".def")? + &languages("def", plain_entry) + "\\uselanguage{USenglish}\n"),
            LUA_LANGUAGES => Ok(start(".lua")? + &languages("lua", lua_entry) + "}\n"),
            LATIN_MAP => self.merged(["ps2pk35.map".to_owned()].into_iter()),
            _ => {
                let choices = EMBEDDED
                    .map(|(key, choice, font)| (key, catalogue.find("fonts/", font).map_or("noEmbed", |_| choice)));
                let chosen =
                    |map: Action| choices.iter().fold(map.0.to_owned(), |name, (key, value)| name.replace(key, value));
                self.merged(catalogue.actions(&["addKanjiMap"]).map(chosen))
            }
        }
    }

    fn merged(&self, maps: impl Iterator<Item = String>) -> Result<String> {
        let catalogue = self.catalogue()?;
        let (files, packages): (Vec<_>, _) = maps.filter_map(|name| catalogue.find("fonts/map/", &name)).unzip();
        self.unpack_all(packages)?;
        files.iter().map(|file| Ok(self.read(file)?.replace('\r', "") + "\n")).collect()
    }
}

fn is_in(language: &Action, list: &str) -> bool {
    match language.list("databases") {
        lists if lists.is_empty() => {
            list != "lua"
                || ["file_patterns", "file_exceptions", "luaspecial"].iter().any(|key| language.0.contains(key))
        }
        lists => lists.contains(&list),
    }
}

fn minima<'a>(language: &Action<'a>) -> [&'a str; 2] {
    [language.value("lefthyphenmin").unwrap_or("2"), language.value("righthyphenmin").unwrap_or("3")]
}

fn latex_entry(language: &Action) -> Option<String> {
    let synonyms = String::from_iter(language.list("synonyms").iter().map(|synonym| format!("={synonym}\n")));
    Some(format!("{} {}\n{synonyms}", language.value("name")?, language.value("file")?))
}

fn plain_entry(language: &Action) -> Option<String> {
    let (file, [left, right]) = (language.value("file")?, minima(language));
    let names = [language.value("name")?].into_iter().chain(language.list("synonyms"));
    Some(names.map(|name| format!("\\addlanguage{{{name}}}{{{file}}}{{}}{{{left}}}{{{right}}}\n")).collect())
}

fn lua_entry(language: &Action) -> Option<String> {
    let (name, [left, right]) = (language.value("name")?, minima(language));
    let keys = [
        ("loader", "file"),
        ("patterns", "file_patterns"),
        ("hyphenation", "file_exceptions"),
        ("special", "luaspecial"),
    ];
    let given = keys.iter().filter(|(_, key)| language.0.contains(&format!("{key}=")));
    let texts =
        String::from_iter(given.map(|(field, key)| format!("{field}={:?}, ", language.value(key).unwrap_or_default())));
    let synonyms = String::from_iter(language.list("synonyms").iter().map(|synonym| format!("{synonym:?}, ")));
    Some(format!("[{name:?}] = {{ {texts}lefthyphenmin={left}, righthyphenmin={right}, synonyms={{ {synonyms}}} }},\n"))
}
