//! rjtex as the program dvipdfmx.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use rjtex::{Fetch, Options, Start};
use rjtex_driver::dvi_file::{self, CommandLine};
use rjtex_io::{Disk, Outside};

use crate::Failure;
use crate::pdf_arguments::{password_in_file, password_in_variable};

const USAGE: &str = "\
Usage: dvipdfmx [OPTION]... [FILE[.dvi]]
Converts a DVI file, or the standard input, to PDF.

  -o FILE       The output, or - for the standard output [FILE.pdf]
  -s PAGES      Only these pages, such as 1-3,7,9-
  -p PAPER      A name such as a5, or WIDTH,HEIGHT
  -l            Landscape
  -x, -y LENGTH TeX's origin, from the top left corner [1in]
  -m FACTOR     Further magnification
  -c            Ignore the colour specials
  -f FILE       A further font map
  -E            Embed fonts even if their licence forbids it
  -g LENGTH     The margin around links
  -O LEVEL      Open the bookmarks down to this level
  -V VERSION    The PDF version, from 1.3 to 2.0
  -z LEVEL      0 for no compression
  -C FLAGS      0x2 transparent tpic shades, 0x8 the first map entry counts, 0x40 no object streams
  -K BITS       The length of the key for pdf:encrypt
  -P FLAGS      The permissions for pdf:encrypt
  -i FILE       A further configuration file
  -q            Say nothing
  --pdfm-str-utf8       The strings of specials are in UTF-8
  --faithful            Reproduce even the faults of the original
  --pdf-standard=NAME   a-2b, a-3b or x-4
  --attach=FILE         Embed a file
  --password-file=FILE, --password-env=NAME
                        Encrypt with AES-256
";

const PAPERS: &str = "a0 to a10, b0 to b10 (JIS), jisb0 to jisb10, isob0 to isob10, c0 to c10, \
    letter, legal, executive, ledger, tabloid\n";

/// `words[0]` is the program's name.
pub fn run(words: &[String]) -> ExitCode {
    let line = CommandLine::parse(words.get(1..).unwrap_or_default());
    let texts = [("h", USAGE), ("help", USAGE), ("showpaper", PAPERS)];
    let outcome = match texts.into_iter().find(|(name, _)| line.value(name).is_some()) {
        Some((_, text)) => io::stdout().write_all(text.as_bytes()).map_err(Failure::from),
        None => convert(&line),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    writeln!(io::stderr(), "dvipdfmx:fatal: {error}\n\nNo output PDF file written.").ok();
    ExitCode::FAILURE
}

fn options(line: &CommandLine, input: &str) -> Result<Options, Failure> {
    let mut options = Options::new(Start::File(input.into()));
    options.fetch = Fetch::WithoutTree;
    for setting in &line.settings {
        let (value, pdf) = (&*setting.value, &mut options.pdf);
        match &*setting.name {
            "faithful" => options.faithful = true,
            "no-texmf" => options.use_tree = false,
            "pdf-standard" => pdf.standard = Some(value.parse()?),
            "attach" => pdf.attachments.push(value.into()),
            "password-file" => pdf.password = Some(password_in_file(value)?),
            "password-env" => pdf.password = Some(password_in_variable(value)?),
            "M" => return Err("the option -M is not supported; include the figure in a document instead".into()),
            _ if !setting.is_known() => return Err(format!("the option `{setting}' is unknown; try --help").into()),
            _ if setting.lacks_value() => return Err(format!("the option `{setting}' needs a value").into()),
            _ => pdf.dvipdfmx.extend(setting.words()),
        }
    }
    Ok(options)
}

fn has_suffix(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("dvi") || suffix.eq_ignore_ascii_case("xdv"))
}

fn read(name: &str) -> Result<(PathBuf, Vec<u8>), Failure> {
    let completed = ["dvi", "xdv"].map(|suffix| Path::new(name).with_added_extension(suffix));
    let path = completed.into_iter().find(|path| !has_suffix(name.as_ref()) && path.is_file()).unwrap_or(name.into());
    let bytes = std::fs::read(&path).map_err(|error| format!("{} cannot be read: {error}", path.display()))?;
    Ok((path, bytes))
}

fn convert(line: &CommandLine) -> Result<(), Failure> {
    let options = options(line, line.files.first().map_or("stdin", String::as_str))?;
    let (input, dvi, usual_output) = match &line.files[..] {
        [] => {
            let mut bytes = Vec::new();
            io::stdin().read_to_end(&mut bytes)?;
            ("stdin".into(), bytes, "-".into())
        }
        [name] => {
            let (path, bytes) = read(name)?;
            let stem = if has_suffix(&path) { path.file_stem() } else { path.file_name() };
            let output = Path::new(stem.unwrap_or_default()).with_added_extension("pdf");
            (path, bytes, output)
        }
        _ => return Err("more than one DVI file is named".into()),
    };
    let output = line.value("o").map_or(usual_output, PathBuf::from);
    let document = dvi_file::to_pdf(&dvi, &options).map_err(|error| format!("{}: {error}", input.display()))?;
    let is_piped = output.as_os_str() == "-";
    let written = if is_piped { io::stdout().write_all(&document.bytes) } else { Disk.write(&output, &document.bytes) };
    written.map_err(|error| format!("{} cannot be written: {error}", output.display()))?;
    if line.value("q").is_none() {
        let warnings = String::from_iter(document.warnings.iter().map(|text| format!("dvipdfmx:warning: {text}\n")));
        let (input, output) = (input.display(), if is_piped { Path::new("stdout") } else { &output }.display());
        let pages = String::from_iter((1..=document.pages).map(|page| format!("[{page}]")));
        writeln!(io::stderr(), "{input} -> {output}\n{pages}\n{warnings}{} bytes written", document.bytes.len()).ok();
    }
    Ok(())
}
