//! What a run has to say.

use crate::alphabet::Transcoder;

/// A style that goes wrong does so for every entry.
const MOST_MESSAGES: usize = 10_000;

/// Joins pieces of text in the program's own encoding.
macro_rules! say {
    ($($piece:expr),* $(,)?) => { [$(AsRef::<[u8]>::as_ref(&$piece)),*].concat() };
}
pub(crate) use say;

#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub file: &'a [u8],
    pub line: usize,
}

/// Its texts are in UTF-8, unless BibTeX's input was not.
#[derive(Default)]
pub struct Report {
    /// For the `.blg` file.
    pub log: Vec<u8>,
    /// Each starts with its file and line, if it has those.
    pub errors: Vec<Vec<u8>>,
    messages: usize,
}

impl Report {
    pub(crate) fn note(&mut self, line: &[u8]) {
        self.messages += 1;
        if self.messages <= MOST_MESSAGES {
            self.log.extend([line, b"\n"].concat());
        }
    }

    pub(crate) fn warn(&mut self, message: &[u8], place: Option<Place>) {
        self.note(&say!("Warning--", message));
        if let Some(Place { file, line }) = place {
            self.note(&say!(format!("--line {line} of file "), file));
        }
    }

    pub(crate) fn fail(&mut self, message: &[u8], place: Option<Place>) {
        let (logged, told) = match place {
            Some(Place { file, line }) => {
                (say!(message, format!("---line {line} of file "), file), say!(file, format!(":{line}: "), message))
            }
            None => (message.into(), message.into()),
        };
        self.note(&logged);
        self.errors.extend((self.errors.len() < MOST_MESSAGES).then_some(told));
    }

    pub(crate) fn exported(self, transcoder: &Transcoder) -> Self {
        let errors = self.errors.into_iter().map(|error| transcoder.export(error)).collect();
        Self { log: transcoder.export(self.log), errors, ..self }
    }
}
