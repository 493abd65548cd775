//! The time of a job, which `SOURCE_DATE_EPOCH` can fix.

use jiff::tz::TimeZone;
use jiff::{Timestamp, Zoned};
use rjtex_model::{IntParam, State};

use crate::driver::Error;

#[derive(Clone)]
pub(crate) struct Clock {
    /// The date in a PDF file.
    pub creation: Zoned,
    /// What `\year` and its kin say. As in TeX Live, that is fixed only if `FORCE_SOURCE_DATE` is 1 as well.
    visible: Zoned,
}

impl Clock {
    pub fn read() -> Result<Self, Error> {
        let Some(epoch) = std::env::var("SOURCE_DATE_EPOCH").ok().filter(|epoch| !epoch.is_empty()) else {
            let now = Zoned::now();
            return Ok(Self { creation: now.clone(), visible: now });
        };
        let creation = epoch.parse().ok().and_then(|seconds| Timestamp::from_second(seconds).ok());
        let creation = creation.ok_or(Error::BadEpoch(epoch))?.to_zoned(TimeZone::UTC);
        let is_forced = std::env::var_os("FORCE_SOURCE_DATE").is_some_and(|value| value == "1");
        Ok(Self { visible: if is_forced { creation.clone() } else { Zoned::now() }, creation })
    }

    pub fn is_of_today(&self) -> bool {
        Self::read().is_ok_and(|now| now.visible.date() == self.visible.date())
    }

    pub fn set_parameters(&self, state: &mut State) {
        let now = &self.visible;
        for (parameter, value) in [
            (IntParam::Year, now.year().into()),
            (IntParam::Month, now.month().into()),
            (IntParam::Day, now.day().into()),
            (IntParam::Time, i32::from(now.hour()) * 60 + i32::from(now.minute())),
        ] {
            state.overwrite_int(parameter.slot(), value);
        }
    }
}
