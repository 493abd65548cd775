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

impl Damage {
    pub const TRUNCATED: Self = Self("it ends too early");

    pub fn unless(sound: bool, cause: &'static str) -> Result<(), Self> {
        if sound { Ok(()) } else { Err(Self(cause)) }
    }

    pub fn in_file(self, file: impl Into<String>) -> FontError {
        FontError::Damaged { file: file.into(), cause: self.0 }
    }
}
