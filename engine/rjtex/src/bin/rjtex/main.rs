//! The `rjtex` command.

mod arguments;
mod batch;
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
    if std::env::args_os().nth(1).is_some_and(|argument| argument == rjtex::WORKER_ARGUMENT) {
        return rjtex::serve_as_worker().map_or_else(|error| fail(error, 2), |()| ExitCode::SUCCESS);
    }
    let outcome = match arguments::parse(std::env::args_os()) {
        Task::Typeset(options) => return typeset(&options),
        Task::Use(Tool::Batch(arguments)) => return arguments.run().unwrap_or_else(refuse),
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

/// Shows the source line of an error that has one.
fn refuse(error: Failure) -> ExitCode {
    match error.downcast_ref() {
        Some(rjtex::Error::Failed(failure)) if !failure.error.read.is_empty() => {
            writeln!(std::io::stderr(), "{}", summary::render(&failure.error)).ok();
            ExitCode::FAILURE
        }
        _ => fail(error, 1),
    }
}

fn fail(error: impl Display, status: u8) -> ExitCode {
    writeln!(std::io::stderr(), "error: {error}").ok();
    ExitCode::from(status)
}
