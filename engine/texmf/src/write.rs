//! Where a document may write, and in older years read.

use rjtex_io::platform;

/// The values of `openout_any` and `openin_any`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    Any,
    /// No hidden files or folders, such as `.ssh/config`.
    Restricted,
    /// Also nothing outside the output folder.
    Paranoid,
}

impl Policy {
    pub fn from_setting(setting: Option<&str>) -> Self {
        match setting.and_then(|value| value.chars().next()) {
            Some('a' | 'y' | '1') => Self::Any,
            Some('r' | 'n' | '0') => Self::Restricted,
            _ => Self::Paranoid,
        }
    }

    /// `open_folder` is the one place in which even the paranoid allow absolute names.
    pub fn allows(self, name: &str, open_folder: Option<&str>) -> bool {
        // LaTeX writes a file called `.tex` when a name is empty.
        let is_hidden = |part: &str| part.starts_with('.') && !matches!(part, "." | ".." | ".tex");
        let is_open = |folder: &str| name.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'));
        let escapes = name.split('/').any(|part| part == "..")
            || platform::is_absolute(name) && !open_folder.is_some_and(is_open);
        match self {
            Self::Any => true,
            Self::Restricted => !name.split('/').any(is_hidden),
            Self::Paranoid => !name.split('/').any(is_hidden) && !escapes,
        }
    }
}
