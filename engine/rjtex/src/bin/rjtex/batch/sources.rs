//! Reading the template, the data and the tables to look up.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use rjtex::batch::{Reading, Records, Template};

use super::arguments::{Arguments, Skipped};
use crate::Failure;

pub struct Sources {
    pub template: Template,
    pub data: Records,
    /// Of all the files that the options name, the template first.
    pub paths: Vec<PathBuf>,
    pub notes: Vec<String>,
}

impl Sources {
    pub fn read(arguments: &Arguments) -> Result<Self, Failure> {
        let with_suffix = arguments.template.with_added_extension("tex");
        let lacks_suffix = !arguments.template.is_file() && with_suffix.is_file();
        let path = if lacks_suffix { with_suffix } else { arguments.template.clone() };
        let template = template(&path, arguments)?;
        let (name, bytes) = read(&arguments.data)?;
        let mut data = Records::from_bytes(&name, &bytes, &reading(arguments, &template))?;
        if let Some(column) = &arguments.group_by {
            data.group_by(column).map_err(|error| format!("--group-by: {error}"))?;
        }
        let notes = data.notes().iter().map(|note| format!("{name}: {note}")).collect();
        let pdf = &template.options.pdf;
        let paths =
            [&path, &arguments.data].into_iter().chain(&pdf.attachments).chain(&pdf.output_intent).cloned().collect();
        let mut sources = Self { template, data, paths, notes };
        for table in &arguments.reading.lookup {
            sources.add_table(table, (&name, &bytes)).map_err(|error| format!("--lookup {table}: {error}"))?;
        }
        Ok(sources)
    }

    /// A table without a file of its own is a sheet of the data.
    fn add_table(&mut self, table: &str, (data_name, data): (&str, &[u8])) -> Result<(), Failure> {
        let (name, file, sheet) = match table.split_once('=') {
            None => (table, "", Some(table)),
            Some((name, place)) => match place.rsplit_once('#').filter(|_| !Path::new(place).is_file()) {
                Some((file, sheet)) => (name, file, Some(sheet)),
                None => (name, place, None),
            },
        };
        if name.is_empty() || self.data.to_vec().first().is_some_and(|record| record.get(name).is_some()) {
            return Err("the table needs a name that no column has, as in NAME=FILE or NAME=#SHEET".into());
        }
        let mut reading = Reading::default();
        (reading.sheet, reading.expected) = (sheet.map(String::from), self.template.names());
        let records = match file {
            "" => Records::from_bytes(data_name, data, &reading)?,
            _ => Records::open(file, &reading)?,
        };
        self.notes.extend(
            records.notes().iter().filter(|note| note.starts_with("row ")).map(|note| format!("{name}: {note}")),
        );
        self.paths.push(file.into());
        self.template.add_table(name, records);
        Ok(())
    }
}

/// With its name for messages.
fn read(path: &Path) -> Result<(String, Vec<u8>), Failure> {
    if path == Path::new("-") {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes)?;
        return Ok(("standard input".into(), bytes));
    }
    let name = path.display().to_string();
    Ok((name.clone(), std::fs::read(path).map_err(|cause| rjtex::Error::Io(name, cause))?))
}

fn template(path: &Path, arguments: &Arguments) -> Result<Template, Failure> {
    let mut template = Template::open(path)?;
    let (options, engine) = (&mut template.options, &arguments.engine);
    options.format.clone_from(&engine.fmt);
    arguments.pdf.clone().apply_to(&mut options.pdf);
    options.passes = engine.passes;
    options.use_tree = !engine.no_texmf;
    engine.fetching.apply(options);
    options.texlive = engine.texlive;
    options.untrusted = engine.untrusted;
    options.strict = engine.strict;
    options.faithful = engine.faithful;
    options.timeout = arguments.timeout.or(options.timeout);
    options.keeps_checkpoints = !engine.no_snapshot;
    options.worker = std::env::current_exe().ok().filter(|_| !engine.no_snapshot);
    Ok(template)
}

fn reading(arguments: &Arguments, template: &Template) -> Reading {
    let (mut reading, given) = (Reading::default(), &arguments.reading);
    (reading.kind, reading.separator, reading.header_row) = (given.data_format, given.separator, given.header_row);
    (reading.encoding, reading.sheet) = (given.encoding.clone(), given.sheet.clone());
    reading.skips_hidden = given.skip.contains(&Skipped::Hidden);
    reading.skips_totals = given.skip.contains(&Skipped::Totals);
    reading.fill_down.clone_from(&given.fill_down);
    reading.expected = template.names();
    reading.expected.extend(arguments.pattern().columns().chain(arguments.group_by.as_deref()).map(String::from));
    reading
}
