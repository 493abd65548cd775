//! A tree whose files arrive when they are wanted.

use std::path::Path;

use crate::Finder;

/// Its `ls-R` lists all that it could have. What goes wrong is kept for [`Self::failure`], and must end the job, since
/// the job has been told that a file does not exist.
pub trait Supply: Send + Sync {
    /// The folder of that list.
    fn root(&self) -> &str;

    /// Fetches a listed file, given from the root. False if it is still not there.
    fn obtain(&self, file: &str) -> bool;

    /// The line that a full installation's font map has for a TFM font.
    fn map_line(&self, font: &str) -> Option<String>;

    /// Fetches the fonts that may have this name.
    fn obtain_family(&self, name: &str);

    /// Is told of each font that is chosen by its name.
    fn note_font(&self, file: &Path);

    fn failure(&self) -> Option<String>;
}

impl Finder {
    /// Whether a file of a tree's list exists, once it has been fetched if it can be.
    pub(crate) fn is_present(&self, file: &str) -> bool {
        let fetch = |supply: &dyn Supply| Some(supply.obtain(file.strip_prefix(supply.root())?.strip_prefix('/')?));
        self.io().is_file(&self.resolve(file)) || self.supply().and_then(|supply| fetch(&**supply)).unwrap_or(false)
    }

    /// Why the [`Supply`] has failed, if it has.
    pub fn failure(&self) -> Option<String> {
        self.supply()?.failure()
    }
}
