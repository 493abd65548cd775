//! Why a font cannot be used.

/// Every message names the font or its file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FontError {
    #[error("the font file {file} is damaged: {cause}")]
    Damaged { file: String, cause: &'static str },
    #[error("the font {name} cannot be scaled to 2048pt or more")]
    TooLarge { name: String },
    #[error("the font {name} was not found")]
    NotFound { name: String },
    #[error("the {kind} file {file} was not found")]
    MissingFile { kind: &'static str, file: String },
    #[error("the font file {file} cannot be read: {cause}")]
    Unreadable { file: String, cause: String },
    #[error("bad cid key `{key}': use Adobe-Japan1, Adobe-GB1, Adobe-CNS1 or Adobe-Korea1")]
    BadCidKey { key: String },
    #[error("{map} has a line that cannot be understood: {line}")]
    BadMapLine { map: String, line: String },
    #[error(
        "the font {name} has no outlines: no map names them and it is no virtual font. Bitmaps from METAFONT cannot be \
         used, so install its Type 1 version (cm-super for the ec and tc fonts) and run updmap, or choose another font"
    )]
    NoOutlines { name: String },
    #[error("the font {name} is mapped to {file}, which was not found: install it, or change the font map")]
    MissingOutlines { name: String, file: String },
    #[error("the licence of the font {name} forbids embedding it, which dvipdfmx's option -E overrules")]
    Unlicensed { name: String },
    #[error("the font {name} needs {feature}, which rjtex does not support")]
    Unsupported { name: String, feature: String },
}

impl FontError {
    pub(crate) fn unreadable(file: impl ToString, error: &std::io::Error) -> Self {
        Self::Unreadable { file: file.to_string(), cause: error.to_string() }
    }
}

/// What is wrong with a font file, before the file's name is attached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Damage(pub &'static str);

impl From<crate::Truncated> for Damage {
    fn from(_: crate::Truncated) -> Self {
        Self::TRUNCATED
    }
}

impl Damage {
    pub const TRUNCATED: Self = Self("it ends too early");

    pub fn unless(sound: bool, cause: &'static str) -> Result<(), Self> {
        if sound { Ok(()) } else { Err(Self(cause)) }
    }

    pub fn in_file(self, file: impl Into<String>) -> FontError {
        FontError::Damaged { file: file.into(), cause: self.0 }
    }
}
