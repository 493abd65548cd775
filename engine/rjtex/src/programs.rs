//! Running other programs.

use std::io::{self, Read, Seek};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use rjtex_texmf::{Finder, platform};

/// What the program prints goes into files, so that it never waits for a reader. It is killed at the deadline.
pub(crate) fn run(command: &mut Command, deadline: Option<Instant>) -> io::Result<Output> {
    let [out, err] = [tempfile::tempfile()?, tempfile::tempfile()?];
    platform::deadline::pass_on(command);
    let mut child = command.stdin(Stdio::null()).stdout(out.try_clone()?).stderr(err.try_clone()?).spawn()?;
    while let Some(deadline) = deadline
        && child.try_wait()?.is_none()
    {
        if Instant::now() > deadline {
            child.kill().and_then(|()| child.wait())?;
            return Err(io::Error::new(io::ErrorKind::TimedOut, "the time limit has passed"));
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    let contents = |mut file: std::fs::File| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map(|_| bytes)
    };
    Ok(Output { status: child.wait()?, stdout: contents(out)?, stderr: contents(err)? })
}

/// A document's command under `-shell-escape`. As in TeX Live, a variable tells it of the output folder.
pub(crate) fn run_shell(finder: &Finder, line: &str, deadline: Option<Instant>) -> io::Result<Output> {
    let (mut shell, options) = (platform::shell(line), finder.options());
    shell.envs(options.output_folder.as_ref().map(|folder| ("TEXMF_OUTPUT_DIRECTORY", folder)));
    run(shell.current_dir(&options.working_folder), deadline)
}
