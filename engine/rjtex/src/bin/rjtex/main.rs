//! The `rjtex` command.

mod arguments;
mod compare;
mod jfm;
mod summary;
mod table;

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use rjtex::{Options, Terminal};

use self::arguments::{Task, Tool};

/// Why a tool could not do what it was asked.
type Failure = Box<dyn std::error::Error>;

fn main() -> ExitCode {
    let outcome = match arguments::parse(std::env::args_os()) {
        Task::Typeset(options) => return typeset(&options),
        Task::Use(Tool::Compare(arguments)) => arguments.run(),
        Task::Use(Tool::Jfm(arguments)) => arguments.run(),
    };
    outcome.unwrap_or_else(|error| fail(error, 2))
}

fn typeset(options: &Options) -> ExitCode {
    match rjtex::compile(options, Terminal::standard()) {
        Ok(report) => {
            // A classic job has said everything as it went.
            if !options.is_classic() {
                summary::print(&report).ok();
            }
            ExitCode::from(u8::from(!report.succeeded))
        }
        Err(error) => fail(error, 1),
    }
}

fn fail(error: impl Display, status: u8) -> ExitCode {
    writeln!(std::io::stderr(), "error: {error}").ok();
    ExitCode::from(status)
}
