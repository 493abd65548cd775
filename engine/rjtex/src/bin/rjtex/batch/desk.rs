//! Deciding which records have to be made, and filing those that are finished.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rjtex::Document;
use rjtex::batch::{Outcome, Packed, Record, Template};
use rjtex_io::{Disk, Outside};

use super::Arguments;
use super::digests::Digests;
use super::ledger::{Ledger, Past};
use super::names::Pattern;
use super::sources::Sources;
use super::stamps::{FileSet, Stamps};
use super::stock::{Kept, Stock};
use super::tally::Tally;
use crate::Failure;

pub struct Desk<'a> {
    arguments: &'a Arguments,
    template: &'a Template,
    pattern: Pattern,
    digests: Digests<'a>,
    stamps: Stamps,
    past: Past,
    ledger: Option<Ledger>,
    stock: Option<Stock>,
    /// The pages that are merged again, with their digests, by row.
    reused: HashMap<usize, (String, Kept)>,
    stale: BTreeSet<PathBuf>,
}

impl<'a> Desk<'a> {
    /// `records` are all that the data has, whichever this run takes.
    pub fn open(
        arguments: &'a Arguments,
        Sources { template, paths, .. }: &'a Sources,
        records: &[Record],
    ) -> Result<Self, Failure> {
        let (options, job) = (&template.options, paths[0].file_name().unwrap_or_default().to_string_lossy());
        let mut desk = Self {
            arguments,
            template,
            pattern: arguments.pattern(),
            digests: Digests::new(arguments, template),
            stamps: Stamps::new(&options.working_folder, paths),
            past: arguments.folder().map(Past::read).transpose()?.unwrap_or_default(),
            ledger: arguments.folder().map(|folder| Ledger::new(folder, &job)),
            stock: arguments
                .merged_file()
                .filter(|_| options.keeps_checkpoints && options.pdf.password.is_none())
                .map(|path| Stock::new(path, options)),
            reused: HashMap::new(),
            stale: BTreeSet::new(),
        };
        arguments.preview.as_deref().or(arguments.merged_file()).map_or(Ok(()), |path| guard(&desk.stamps, path))?;
        if let Some(folder) = arguments.folder() {
            let mut names = desk.past.names(&job);
            for &record in records.iter().take(if names.is_empty() { 0 } else { usize::MAX }) {
                desk.pattern.name(record).map(|name| names.remove(&*format!("{name}.pdf"))).ok();
            }
            desk.stale = names.into_iter().map(|name| folder.join(name)).filter(|path| path.is_file()).collect();
            if arguments.shard.is_none() {
                desk.past.tidy(folder);
            }
        }
        Ok(desk)
    }

    /// Keeps the records that are to be made or merged. Returns the earlier pages of the latter, by row.
    pub fn plan(&mut self, records: &mut Vec<Record>, tally: &mut Tally) -> HashMap<usize, Packed> {
        let (mut past, arguments) = (std::mem::take(&mut self.past), self.arguments);
        let kept = self.stock.as_ref().filter(|_| arguments.resume).map(|stock| stock.load(&mut self.stamps));
        records.retain(|&record| {
            let name = match self.name(record, "pdf") {
                Ok(_) if !arguments.resume || arguments.preview.is_some() || record.fault().is_some() => return true,
                Ok(name) => name,
                Err(cause) => {
                    tally.fail(record.row(), None, rjtex::Failure::new(cause));
                    return false;
                }
            };
            let digest = self.digests.of(record);
            let is_there =
                |(name, path): (String, PathBuf)| past.still_holds(&name, &digest, &mut self.stamps) && path.is_file();
            if !name.is_none_or(is_there) {
                return true;
            } else if arguments.merged_file().is_none() {
                tally.skip();
                return false;
            }
            let pages = kept.as_ref().and_then(|kept| kept.get(&digest)).cloned();
            self.reused.extend(pages.map(|pages| (record.row(), (digest, pages))));
            true
        });
        self.reused.iter().map(|(&row, (_, kept))| (row, kept.pages.clone())).collect()
    }

    pub fn file(&mut self, record: Record, outcome: Outcome, tally: &mut Tally) {
        let filed = match outcome {
            Outcome::Made { document, inputs, packed } => {
                let (digest, inputs) = (self.digests.of(record), self.stamps.sets_of(&inputs));
                let saved =
                    self.keep(record, &document.log).and_then(|()| self.save(record, &document, &digest, &inputs));
                if let Some((stock, pages)) = self.stock.as_mut().zip(packed) {
                    stock.add(digest, Kept { pages, inputs });
                }
                saved.map(|()| tally.succeed(record.row(), &document)).map_err(rjtex::Failure::new)
            }
            Outcome::Failed(failure) => {
                // Whatever has its name is from other data.
                self.stale.extend(
                    self.name(record, "pdf").ok().flatten().map(|(_, path)| path).filter(|path| path.is_file()),
                );
                self.keep(record, &failure.log).map_err(rjtex::Failure::new).and(Err(failure))
            }
            _ => {
                if let Some((stock, (digest, kept))) = self.stock.as_mut().zip(self.reused.remove(&record.row())) {
                    stock.add(digest, kept);
                }
                tally.skip();
                Ok(())
            }
        };
        if let Err(failure) = filed {
            tally.fail(record.row(), self.arguments.folder().and_then(|_| self.pattern.name(record).ok()), failure);
        }
    }

    pub fn close(mut self, merged: Option<Document>, tally: &mut Tally) -> Result<(), String> {
        self.stock.take().into_iter().for_each(Stock::close);
        match (self.arguments.merged_file(), merged) {
            (Some(path), Some(document)) => {
                self.write(path, &document.bytes)?;
                tally.summary.pages = document.pages;
                tally.summary.merged = Some(path.into());
            }
            (path, _) => self.stale.extend(path.filter(|path| path.is_file()).map(PathBuf::from)),
        }
        tally.summary.stale = self.stale.into_iter().collect();
        Ok(())
    }

    /// The name below the output folder and the whole path, if there is such a folder.
    fn name(&self, record: Record, suffix: &str) -> Result<Option<(String, PathBuf)>, String> {
        let Some(folder) = self.arguments.folder() else { return Ok(None) };
        let name = format!("{}.{suffix}", self.pattern.name(record)?);
        Ok(Some((name.clone(), folder.join(name))))
    }

    fn save(
        &mut self,
        record: Record,
        document: &Document,
        digest: &str,
        inputs: &[Rc<FileSet>],
    ) -> Result<(), String> {
        let Some(((name, path), ledger)) = self.name(record, "pdf")?.zip(self.ledger.as_mut()) else {
            return self.arguments.preview.as_ref().map_or(Ok(()), |path| self.write(path, &document.bytes));
        };
        guard(&self.stamps, &path)?;
        ledger.enter(&name, digest, inputs, || write(&path, &document.bytes))
    }

    fn keep(&self, record: Record, log: &str) -> Result<(), String> {
        let put = |suffix, text: &str| {
            self.name(record, suffix)?.map_or(Ok(()), |(_, path)| self.write(&path, text.as_bytes()))
        };
        match self.arguments.keep.then(|| self.template.fill(record)) {
            Some(Ok(source)) => put("tex", &source).and_then(|()| put("log", log)),
            _ => Ok(()),
        }
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> Result<(), String> {
        guard(&self.stamps, path).and_then(|()| write(path, bytes))
    }
}

fn guard(stamps: &Stamps, path: &Path) -> Result<(), String> {
    match stamps.is_input(path) {
        true => Err(format!("`{}' is one of the inputs, which an output may not replace", path.display())),
        false => Ok(()),
    }
}

fn write(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let make_folder = || path.parent().map_or(Ok(()), std::fs::create_dir_all);
    Disk.write(path, bytes)
        .or_else(|_| make_folder().and_then(|()| Disk.write(path, bytes)))
        .map_err(|cause| format!("I can't write on file `{}': {cause}", path.display()))
}
