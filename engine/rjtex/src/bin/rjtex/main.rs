//! The `rjtex` command.

#![expect(clippy::disallowed_methods, reason = "a command has the process to itself")]

mod alias;
mod arguments;
mod batch;
mod compare;
mod dvipdfmx;
mod editor;
mod fonts;
mod japanese;
mod jfm;
mod manual;
mod packages;
mod pdf_arguments;
mod status;
mod summary;
mod table;
mod web2c;

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;

use rjtex::{Options, Start, Terminal};
use rjtex_io::platform::memory::{self, Metered};
use rjtex_io::platform::scratch::Scratch;

use self::arguments::{Task, Tool};
use self::japanese::localised;
use self::status::Status;

/// Why a tool could not do what it was asked.
type Failure = Box<dyn std::error::Error>;

#[global_allocator]
static ALLOCATOR: Metered<Scratch> = Metered { allocator: Scratch, give_up };

fn give_up(cause: &dyn Display) -> ! {
    writeln!(std::io::stderr(), "error: {cause}").ok();
    std::process::exit(1)
}

fn main() -> ExitCode {
    if let Err(error) = memory::read_limit() {
        return fail(error, 2);
    }
    if std::env::args_os().nth(1).is_some_and(|argument| argument == rjtex::WORKER_ARGUMENT) {
        return rjtex::serve_as_worker().map_or_else(|error| fail(error, 2), |()| ExitCode::SUCCESS);
    }
    if let Some(status) = alias::run(&Vec::from_iter(std::env::args_os())) {
        return status;
    }
    let outcome = match arguments::parse_as(None, std::env::args_os()) {
        Task::Typeset(options) => return typeset(options),
        Task::Use(Tool::Watch { file, build }) => return watch(build.options(Start::File(file))),
        Task::Use(Tool::Batch(arguments)) => return arguments.run().unwrap_or_else(refuse),
        Task::Use(Tool::Compare(arguments)) => arguments.run(),
        Task::Use(Tool::Fonts(arguments)) => arguments.run(),
        Task::Use(Tool::Packages(arguments)) => return arguments.run().unwrap_or_else(refuse),
        Task::Use(Tool::Link(arguments)) => arguments.run(),
        Task::Use(Tool::Jfm(arguments)) => arguments.run(),
        Task::Use(Tool::Completions { shell }) => done(manual::print_completions(shell, arguments::description())),
        Task::Use(Tool::Man) => done(manual::print_man_page(arguments::description())),
    };
    outcome.unwrap_or_else(|error| fail(error, 2))
}

fn done(result: std::io::Result<()>) -> Result<ExitCode, Failure> {
    Ok(result.map(|()| ExitCode::SUCCESS)?)
}

fn completed(mut options: Options) -> Options {
    rjtex_driver::project::complete(&mut options).iter().for_each(|warning| summary::warn(warning));
    options
}

fn typeset(options: Options) -> ExitCode {
    // Only a program that parses TeX's output asks for that style.
    let is_for_editor = options.file_line_error && !std::io::stdout().is_terminal();
    let (options, status) = (&completed(options), Status::default());
    let result = rjtex::compile(options, if options.is_classic() { Terminal::standard() } else { status.terminal() });
    status.clear();
    match result {
        Ok(report) => {
            print_profile(&report).ok();
            // A classic job has said everything as it went.
            if !options.is_classic() {
                is_for_editor.then(|| editor::print(&report).ok());
                summary::print(&report).ok();
            }
            ExitCode::from(u8::from(!report.succeeded))
        }
        Err(error) => fail(error, 1),
    }
}

fn print_profile(report: &rjtex::Report) -> std::io::Result<()> {
    report.profile.iter().try_for_each(|profile| writeln!(std::io::stdout(), "{profile}"))
}

/// Goes on until it is interrupted, or nobody reads what it says.
fn watch(options: Options) -> ExitCode {
    let options = &completed(options);
    let (status, mut is_first) = (Status::default(), true);
    let each = |result: Result<rjtex::Report, rjtex::Error>| {
        status.clear();
        let said = match result {
            Ok(report) => print_profile(&report).and_then(|()| summary::print(&report)),
            Err(error) => writeln!(std::io::stderr(), "error: {}", localised(&error.to_string())),
        };
        if std::mem::take(&mut is_first) {
            writeln!(std::io::stderr(), "rjtex: {}", localised("watching for changes; Ctrl-C ends it")).ok();
        }
        if said.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    rjtex::watch(options, status.terminal(), each).map_or_else(|error| fail(error, 1), |()| ExitCode::FAILURE)
}

/// Shows the source line of an error that has one.
fn refuse(error: Failure) -> ExitCode {
    match error.downcast_ref() {
        Some(rjtex::Error::Failed(failure)) if !failure.error.read.is_empty() => {
            writeln!(std::io::stderr(), "{}", summary::render(&failure.error, failure.hint.as_deref())).ok();
            ExitCode::FAILURE
        }
        _ => fail(error, 1),
    }
}

fn fail(error: impl Display, status: u8) -> ExitCode {
    writeln!(std::io::stderr(), "error: {}", localised(&error.to_string())).ok();
    ExitCode::from(status)
}
