//! rjtex under the name of another program.

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use rjtex::{Options, Start};
use rjtex_driver::stand_alone;

use crate::fail;

/// `None` unless the first word names a program that rjtex stands in for.
pub fn run(words: &[OsString]) -> Option<ExitCode> {
    let name = Path::new(words.first()?).file_stem()?.to_str()?;
    let words = Vec::from_iter(words.iter().map(|word| word.to_string_lossy().into_owned()));
    if name == "dvipdfmx" {
        return Some(crate::dvipdfmx::run(&words));
    }
    stand_alone::list_makers().any(|maker| maker == name).then(|| make_list(&words))
}

fn make_list(words: &[String]) -> ExitCode {
    let (mut options, mut words) = (Options::new(Start::Prompt), words.to_vec());
    options.faithful = words.extract_if(.., |word| word == "--faithful").count() > 0;
    match stand_alone::make_list(&words, &options) {
        Ok((status, errors)) => {
            errors.iter().for_each(|error| _ = writeln!(std::io::stderr(), "{error}"));
            ExitCode::from(status as u8)
        }
        Err(error) => fail(error, 1),
    }
}
