//! One test for each document and engine. Those that need TeX Live are ignored by default.

use std::path::Path;
use std::process::ExitCode;
use std::sync::LazyLock;

use anyhow::Result;
use libtest_mimic::{Arguments, Trial};
use rjtex_testsuite::{Bench, Case, Engine};

static BENCH: LazyLock<Bench> = LazyLock::new(|| Bench::new(Path::new(env!("CARGO_BIN_EXE_rjtex-testsuite"))));

fn trial(name: String, test: impl FnOnce() -> Result<()> + Send + 'static) -> Trial {
    Trial::test(name, || test().map_err(|error| format!("{error:#}").into()))
}

fn recorded(case: Case, engine: Engine) -> Trial {
    trial(format!("{}::{}", engine.name(), case.name), move || BENCH.check(&case, engine))
}

fn main() -> Result<ExitCode> {
    let cases = Case::all()?;
    let alone = cases.iter().filter(|case| !case.needs_tree).map(|case| recorded(case.clone(), Engine::Alone));
    let with_tree = cases.iter().map(|case| recorded(case.clone(), Engine::Tree).with_ignored_flag(true));
    Ok(libtest_mimic::run(&Arguments::from_args(), alone.chain(with_tree).collect()).exit_code())
}
