//! The man page and the shells' completions, both made from the description of the command line.

use std::io::{self, Write};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

const CLOSING: &str = r#".SH "EXIT STATUS"
0 when the job is done, 1 when the document or a record failed, 2 after wrong usage.
.SH ENVIRONMENT
.TP
.BR TEXINPUTS ", " TEXMFHOME " and the like"
Search paths, as in TeX Live.
.TP
.B RJTEX_CACHE
The folder for formats, indexes and fetched packages, which may be deleted at any time.
.TP
.BR RJTEX_REPOSITORY ", " RJTEX_REPOSITORY_KEY
Another mirror of TeX Live's packages, and the file with its key.
.TP
.B RJTEX_OFFLINE
If 1, nothing is fetched.
.TP
.BR SOURCE_DATE_EPOCH ", " FORCE_SOURCE_DATE
Fix the dates, so that the same input gives the same bytes.
.TP
.B NO_COLOR
Turns off the colours of error messages.
"#;

pub fn print_completions(shell: Shell, mut command: Command) -> io::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "rjtex", &mut script);
    io::stdout().write_all(&script)
}

/// One page, with a section for each command.
pub fn print_man_page(mut command: Command) -> io::Result<()> {
    command.build();
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    for tool in command.get_subcommands() {
        let (man, mut part) = (Man::new(tool.clone()), Vec::new());
        man.render_synopsis_section(&mut part)?;
        man.render_description_section(&mut part)?;
        man.render_options_section(&mut part)?;
        writeln!(page, ".SH \"RJTEX {}\"", tool.get_name().to_uppercase())?;
        page.extend(String::from_utf8_lossy(&part).replace("\n.SH ", "\n.SS ").bytes());
    }
    page.extend(CLOSING.bytes());
    io::stdout().write_all(&page)
}
