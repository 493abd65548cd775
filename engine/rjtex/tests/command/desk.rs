//! A scratch folder to run commands in.

use std::ffi::OsStr;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use tempfile::TempDir;

pub struct Desk {
    folder: TempDir,
    uses_tree: bool,
    variables: Vec<(&'static str, Option<String>)>,
}

pub struct Run {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// An rjtex that is still running. It is killed when this is dropped.
pub struct Running {
    child: Child,
    lines: Receiver<String>,
}

impl Desk {
    /// A folder that holds `doc.tex`, in which rjtex ignores any installed TeX.
    pub fn with(document: impl AsRef<[u8]>) -> Self {
        let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache").display().to_string();
        let desk = Self {
            folder: TempDir::new().unwrap(),
            uses_tree: false,
            variables: vec![
                ("RJTEX_CACHE", Some(cache)),
                ("RJTEX_OFFLINE", Some("1".into())),
                ("LC_ALL", Some("C.UTF-8".into())),
            ],
        };
        desk.write("doc.tex", document);
        desk
    }

    pub fn using_tree(self) -> Self {
        Self { uses_tree: true, ..self }
    }

    pub fn setting(mut self, variable: &'static str, value: impl ToString) -> Self {
        self.variables.push((variable, Some(value.to_string())));
        self
    }

    pub fn unsetting(mut self, variable: &'static str) -> Self {
        self.variables.push((variable, None));
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect(name)
    }

    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.read(name)).into_owned()
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn rjtex(&self, arguments: &[&str]) -> Run {
        self.rjtex_typing(arguments, "")
    }

    pub fn rjtex_typing(&self, arguments: &[&str], keys: &str) -> Run {
        let isolation: &[&str] = if self.uses_tree { &[] } else { &["--no-texmf"] };
        self.run(env!("CARGO_BIN_EXE_rjtex"), &[isolation, arguments].concat(), keys)
    }

    pub fn subcommand(&self, name: &str, arguments: &[&str]) -> Run {
        self.subcommand_typing(name, arguments, "")
    }

    pub fn subcommand_typing(&self, name: &str, arguments: &[&str], keys: &str) -> Run {
        let isolation: &[&str] = if self.uses_tree { &[] } else { &["--no-texmf"] };
        self.run(env!("CARGO_BIN_EXE_rjtex"), &[&[name], isolation, arguments].concat(), keys)
    }

    pub fn start(&self, arguments: &[&str]) -> Running {
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), channel());
        let mut command = self.command(env!("CARGO_BIN_EXE_rjtex"), arguments);
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        std::thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Running { child, lines }
    }

    /// The lines of a PDF file's text, without their spaces.
    #[track_caller]
    pub fn pdf_lines(&self, name: &str) -> Vec<String> {
        let text = self.tool("pdftotext", &["-raw", name, "-"]);
        let lines = text.split(['\r', '\n', '\x0C']).map(|line| line.replace(' ', ""));
        lines.filter(|line| !line.is_empty()).collect()
    }

    /// qpdf has no build for Wine.
    #[track_caller]
    pub fn assert_sound(&self, pdf: &str) {
        let (program, option) = if cfg!(windows) { ("pdfinfo", "-box") } else { ("qpdf", "--check") };
        assert_eq!(self.run(program, &[option, pdf], "").succeeds().stderr, "");
    }

    /// What another program prints, which must succeed.
    #[track_caller]
    pub fn tool(&self, program: &str, arguments: &[&str]) -> String {
        self.run(program, arguments, "").succeeds().stdout
    }

    fn command(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.folder.path()).env_remove("SOURCE_DATE_EPOCH");
        for (variable, value) in &self.variables {
            match value {
                Some(value) => command.env(variable, value),
                None => command.env_remove(variable),
            };
        }
        command
    }

    pub fn run(&self, program: impl AsRef<OsStr>, arguments: &[&str], keys: &str) -> Run {
        let mut command = self.command(program, arguments);
        let mut job = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        job.stdin.take().unwrap().write_all(keys.as_bytes()).unwrap();
        let output = job.wait_with_output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Run { status: output.status.code(), stdout, stderr }
    }
}

impl Running {
    /// Reads on to a line that has this text.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        let mut seen = String::new();
        while !seen.contains(text) {
            let Ok(line) = self.lines.recv_timeout(Duration::from_secs(120)) else { panic!("no `{text}' in:\n{seen}") };
            seen += &(line + "\n");
        }
    }

    pub fn kill(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.kill();
    }
}

impl Run {
    #[track_caller]
    pub fn exits_with(self, status: i32) -> Self {
        assert!(self.status == Some(status), "the status is {:?}:\n{}", self.status, self.transcript());
        assert!(!self.stderr.contains("panicked"), "{}", self.transcript());
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits_with(0)
    }

    #[track_caller]
    pub fn fails(self) -> Self {
        self.exits_with(1)
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.transcript().contains(text), "`{text}' is not in:\n{}", self.transcript());
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(!self.transcript().contains(text), "`{text}' is in:\n{}", self.transcript());
        self
    }

    fn transcript(&self) -> String {
        self.stdout.clone() + &self.stderr
    }
}

/// Asserts that `line`, as the third of a document that has shipped a page, stops the job with an error that names
/// the place and `cause`, and that nothing is left of the job but its log.
#[track_caller]
pub fn assert_refused(format: &str, files: &[(&str, &[u8])], line: impl AsRef<[u8]>, cause: &str) {
    let desk = Desk::with([b"\\nonstopmode\nA page.\\vfill\\eject\n", line.as_ref(), b"\n\\bye\n"].concat());
    files.iter().for_each(|(name, contents)| desk.write(name, contents));
    desk.write("doc.pdf", "the earlier file");
    let before = desk.list(".");
    desk.rjtex(&["--fmt", format, "doc"]).fails().says(cause).says("doc.tex:3");
    assert_eq!(desk.text("doc.pdf"), "the earlier file");
    assert_eq!(desk.list(".").into_iter().filter(|name| !before.contains(name)).collect::<Vec<_>>(), ["doc.log"]);
}
