//! The settings of a project's `latexmkrc` that are options of the whole job.

use std::path::{Component, Path};

use crate::detect::Latexmkrc;
use crate::job::plain_finder;
use crate::options::{Options, Start};
use crate::{Encoding, commands};

/// What an engine may be given to no effect on the pages.
const HARMLESS: [&str; 12] = [
    "interaction",
    "synctex",
    "halt-on-error",
    "file-line-error",
    "recorder",
    "no-guess-input-enc",
    "guess-input-enc",
    "no-shell-escape",
    "shell-restricted",
    "output-dir",
    "8bit",
    "kanji",
];

/// Takes from the project, and from `texmf.cnf`, what the command line has left open. Returns warnings.
pub fn complete(options: &mut Options) -> Vec<String> {
    let style = plain_finder(options).variable("file_line_error_style");
    options.file_line_error |= style.is_some_and(|value| value.starts_with(['t', 'y', '1']));
    // A classic job is one step of some other program's build.
    let (Start::File(name), false) = (&options.start, options.is_classic()) else { return Vec::new() };
    let home = options.working_folder.join(name).with_file_name("");
    let settings = Latexmkrc::find(&options.io(), &[&options.working_folder, &home]);
    let mut unheeded = settings.unheeded();

    let is_plain = |part| {
        matches!(part, Component::CurDir)
            || matches!(part, Component::Normal(name) if !name.to_string_lossy().starts_with('.'))
    };
    match settings.value("out_dir") {
        folder if folder.is_empty() || options.output_folder.is_some() || options.untrusted => {}
        folder if Path::new(folder).components().all(is_plain) => options.output_folder = Some(folder.into()),
        // The document could write any file there.
        folder => unheeded.push(format!("the output folder `{folder}', which is hidden or outside the project,")),
    }
    let job_name = Some(settings.value("jobname"))
        .filter(|name| !name.is_empty() && !name.contains(['%', '/', '\\']) && !options.untrusted);
    options.job_name = options.job_name.take().or(job_name.map(String::from));

    for word in settings
        .engine_command()
        .iter()
        .skip(1)
        .filter(|word| !["%O", "%S", "%T", "%P", "%B", "%R"].contains(&word.as_str()))
    {
        let option = word.trim_start_matches('-');
        if let Some(encoding) =
            option.strip_prefix("kanji=").and_then(Encoding::called).filter(|_| options.encoding == Encoding::Utf8)
        {
            options.encoding = encoding;
        }
        let is_granted = option == "shell-escape" && options.shell_escape;
        unheeded.extend(
            (!is_granted && !HARMLESS.iter().any(|start| option.starts_with(start)))
                .then(|| format!("the engine's argument `{word}'")),
        );
    }
    match commands::words(settings.value("dvipdf")).split_first().filter(|_| settings.goes_by_dvi()) {
        Some((program, words)) if program.contains("dvipdfm") => {
            options.pdf.dvipdfmx.splice(..0, driver_options(words)).for_each(drop)
        }
        other => unheeded.extend(other.map(|(program, _)| format!("the program `{program}' of $dvipdf"))),
    }
    unheeded
        .iter()
        .map(|what| format!("latexmkrc: {what} is not followed, and the pages may differ from latexmk's"))
        .collect()
}

/// Without latexmk's placeholders, and the output that one of them names.
fn driver_options(words: &[String]) -> Vec<String> {
    let follows_output = |at: usize| at > 0 && words[at - 1] == "-o";
    let kept =
        words.iter().enumerate().filter(|&(at, word)| !word.starts_with('%') && word != "-o" && !follows_output(at));
    kept.map(|(_, word)| word.clone()).collect()
}
