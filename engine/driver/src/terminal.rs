//! The terminal that a job talks to.

use std::cell::RefCell;
use std::io::{self, BufRead, Read, Write};
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use rjtex_io::lock;

/// A job that [is classic](crate::Options::is_classic) prints and asks here as TeX does. Any other only tells of its
/// progress.
pub struct Terminal {
    pub input: Box<dyn Read + Send>,
    pub output: Box<dyn Write + Send>,
    /// Gets a line when a format has to be built, or packages to be fetched.
    pub progress: Box<dyn Write + Send>,
    /// Is told what is being done, such as `pass 2, page 17`. Each text replaces the one before.
    pub status: StatusLine,
}

type StatusLine = Box<dyn Fn(&str) + Send>;

impl Terminal {
    /// The process's standard streams.
    pub fn standard() -> Self {
        Self {
            input: Box::new(io::stdin()),
            output: Box::new(io::stdout()),
            progress: Box::new(io::stderr()),
            ..Self::silent()
        }
    }

    pub fn silent() -> Self {
        Self {
            input: Box::new(io::empty()),
            output: Box::new(io::sink()),
            progress: Box::new(io::sink()),
            status: Box::new(|_| {}),
        }
    }
}

/// The part of a terminal that hears of progress.
#[derive(Clone)]
pub(crate) struct Progress {
    lines: Arc<Mutex<Box<dyn Write + Send>>>,
    status: Arc<Mutex<StatusLine>>,
}

impl Progress {
    pub fn new(lines: Box<dyn Write + Send>, status: StatusLine) -> Self {
        Self { lines: Arc::new(Mutex::new(lines)), status: Arc::new(Mutex::new(status)) }
    }

    pub fn unheard() -> Self {
        Self::new(Box::new(io::sink()), Box::new(|_| {}))
    }

    pub fn line(&self, text: &str) {
        writeln!(lock(&self.lines), "rjtex: {text}").ok();
    }

    pub fn status(&self, text: &str) {
        lock(&self.status)(text);
    }
}

/// A terminal's output, shared by the passes of a job.
#[derive(Clone)]
pub(crate) struct Screen(Rc<RefCell<dyn Write>>);

impl Screen {
    pub fn new(output: impl Write + 'static) -> Self {
        Self(Rc::new(RefCell::new(output)))
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

/// Asks with `**` until a line is typed. `None` at the end of the input.
pub(crate) fn ask_for_first_line(screen: &mut Screen, keyboard: &mut dyn BufRead) -> io::Result<Option<String>> {
    loop {
        write!(screen, "**")?;
        screen.flush()?;
        let mut line = Vec::new();
        if keyboard.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        } else if !line.trim_ascii().is_empty() {
            return Ok(Some(String::from_utf8_lossy(line.trim_ascii_end()).into_owned()));
        }
        writeln!(screen, "Please type the name of your input file.")?;
    }
}
