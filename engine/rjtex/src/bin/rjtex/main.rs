//! The `rjtex` command.

mod arguments;
mod summary;

use std::io::Write;
use std::process::ExitCode;

use rjtex::Terminal;

fn main() -> ExitCode {
    let options = arguments::parse(std::env::args_os());
    match rjtex::compile(&options, Terminal::standard()) {
        Ok(report) => {
            // A classic job has said everything as it went.
            if !options.is_classic() {
                summary::print(&report).ok();
            }
            ExitCode::from(u8::from(!report.succeeded))
        }
        Err(error) => {
            writeln!(std::io::stderr(), "error: {error}").ok();
            ExitCode::FAILURE
        }
    }
}
