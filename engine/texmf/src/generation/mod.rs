//! Which year's TeX Live a job imitates.
//!
//! The reference engines and the packages that rjtex has natively change from year to year. Each change that shows in a
//! document is a named value, with the date on which it was released, and code asks the [`Generation`] whether it
//! [has](Generation::has) that change. No year is compared anywhere else.

#![expect(clippy::inconsistent_digit_grouping, reason = "days are written as year, month and day")]

use std::fmt;

use serde::{Deserialize, Serialize};

/// Declares the changes of one program or package, each with the release that brought it.
macro_rules! changes {
    ($kind:ident { $($(#[doc = $doc:literal])* $name:ident = $since:expr,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $kind {
            $($(#[doc = $doc])* $name,)*
        }

        impl $kind {
            pub const ALL: &[Self] = &[$(Self::$name),*];
            #[cfg(test)]
            pub(super) const DESCRIBED: &[($crate::generation::Release, &str)] = &[$(($since, concat!($($doc),*))),*];
        }

        impl $crate::generation::Change for $kind {
            #[inline]
            fn since(self) -> $crate::generation::Release {
                match self {
                    $(Self::$name => $since,)*
                }
            }
        }
    };
}

mod dvipdfmx;
mod lists;
mod luaotfload;
mod luatex;
mod luatexja;
mod ptex;
mod reading;
mod tex;

pub use self::dvipdfmx::DvipdfmxChange;
pub use self::lists::ListChange;
pub use self::luaotfload::LuaotfloadChange;
pub use self::luatex::LuatexChange;
pub use self::luatexja::LuatexjaChange;
pub use self::ptex::PtexChange;
pub use self::tex::TexChange;

/// A day, as the number `YYYYMMDD`.
pub type Day = u32;

/// TeX Live's programs are fixed for a year, but its packages are updated on any day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Release {
    Programs(u16),
    Luatexja(Day),
    Luaotfload(Day),
}

pub trait Change: Copy {
    /// The first release that has it.
    fn since(self) -> Release;
}

/// The releases of the engines and of the native packages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Generation {
    year: u16,
    luatexja: Day,
    luaotfload: Day,
}

impl Generation {
    /// The oldest year that rjtex knows. An older tree is treated as one of this year.
    pub const FIRST_YEAR: u16 = 2022;
    pub const CURRENT_YEAR: u16 = 2026;
    pub const CURRENT: Self = Self::of_year(Self::CURRENT_YEAR);

    /// That year's programs, with the packages as they were on its last day.
    pub const fn of_year(year: u16) -> Self {
        let year = match year {
            ..Self::FIRST_YEAR => Self::FIRST_YEAR,
            Self::CURRENT_YEAR.. => Self::CURRENT_YEAR,
            _ => year,
        };
        let last_day = year as Day * 10_000 + 1231;
        Self { year, luatexja: last_day, luaotfload: last_day }
    }

    /// `--texlive YEAR`. The tree's own year keeps the tree's packages.
    pub fn overruled_by(self, year: Option<u16>) -> Self {
        year.map(Self::of_year).filter(|chosen| chosen.year != self.year).unwrap_or(self)
    }

    #[inline]
    pub fn has(self, change: impl Change) -> bool {
        match change.since() {
            Release::Programs(year) => self.year >= year,
            Release::Luatexja(day) => self.luatexja >= day,
            Release::Luaotfload(day) => self.luaotfload >= day,
        }
    }

    /// For names, messages and tables of version numbers. Behaviour goes by [`Self::has`].
    pub fn year(self) -> u16 {
        self.year
    }
}

impl Default for Generation {
    fn default() -> Self {
        Self::CURRENT
    }
}

impl fmt::Display for Generation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "TeX Live {}", self.year)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(&(since, description): &(Release, &str)) -> String {
        let since = match since {
            Release::Programs(year) => year.to_string(),
            Release::Luatexja(day) | Release::Luaotfload(day) => {
                format!("{}-{:02}-{:02}", day / 10_000, day / 100 % 100, day % 100)
            }
        };
        format!("| {since} |{description} |")
    }

    #[test]
    fn the_manual_lists_each_change_and_no_other() {
        let kinds = [
            TexChange::DESCRIBED,
            PtexChange::DESCRIBED,
            DvipdfmxChange::DESCRIBED,
            LuatexChange::DESCRIBED,
            LuaotfloadChange::DESCRIBED,
            LuatexjaChange::DESCRIBED,
            ListChange::DESCRIBED,
        ];
        let manual = include_str!("../../../../docs/generations.md");
        let listed: Vec<&str> = manual.lines().filter(|line| line.starts_with("| 20")).collect();
        assert_eq!(listed, kinds.concat().iter().map(row).collect::<Vec<_>>());
    }
}
