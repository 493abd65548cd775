//! The specials that mark an area of the page: annotations, links, and the beads of articles.

use lopdf::{Dictionary, ObjectId, dictionary};

use super::placement::Placement;
use super::scanner::Scanner;
use super::{Outcome, Refusal, Special};
use crate::document::Overwrite;
use crate::geometry::{Matrix, Rect, Vector, numbers};
use crate::navigation::annotate;

/// What `dvipdfmx:catch_phantom` asks for: a link around a mere gap.
#[derive(Default)]
pub(super) struct Phantoms {
    are_caught: bool,
    /// The depth and the height, unless they are to come from the font.
    extent: Option<Vector>,
    /// Where the open link began.
    start: Vector,
}

impl Special<'_> {
    /// From coordinates around the current point to the paper's.
    fn to_paper(&self) -> Matrix {
        Matrix::translation(self.here()).then(self.sheet.canvas.transformation())
    }

    fn area(&self, scanner: &mut Scanner) -> Outcome<Rect> {
        Ok(Placement::read(scanner)?.area().transformed(self.to_paper()))
    }

    /// `[@name] placement <<entries>>`
    pub(super) fn annotation(&mut self, scanner: &mut Scanner) -> Outcome {
        let (label, area) = (scanner.label(), self.area(scanner)?.grown(self.state.config.link_margin));
        let (entries, id) = (self.dictionary_with_text(scanner)?, self.new_object(label)?);
        annotate(self.document, id, entries, area);
        Ok(())
    }

    /// `[@name] <<entries>>`
    pub(super) fn begin_link(&mut self, scanner: &mut Scanner) -> Outcome {
        let id = scanner.label().and_then(|label| self.document.undefined(label));
        id.into_iter().for_each(|id| self.document.file.set_object(id, Dictionary::new()));
        self.dictionary_with_text(scanner).map(|entries| self.open_link(entries, id))
    }

    pub(super) fn open_link(&mut self, entries: Dictionary, id: Option<ObjectId>) {
        self.state.phantoms.start = self.at;
        self.state.navigation.begin_link(entries, id, self.depth);
    }

    pub(super) fn extend_link(&mut self, scanner: &mut Scanner) -> Outcome {
        self.area(scanner).map(|area| self.state.navigation.extend_link(self.depth, area))
    }

    pub(super) fn end_link(&mut self) {
        let (Phantoms { are_caught, extent, start }, turn) = (&self.state.phantoms, Matrix::towards(self.direction));
        let [along, across] = turn.inverse().unwrap_or_default().direct([0, 1].map(|axis| start[axis] - self.at[axis]));
        if *are_caught && across.abs() < 0.01 && along != 0.0 {
            let [depth, height] = extent.unwrap_or([0.0, self.font_size]);
            let area = Rect([along, -depth, 0.0, height]).transformed(turn.then(self.to_paper()));
            self.state.navigation.extend_link(self.depth, area);
        }
        self.state.navigation.end_link(self.document);
    }

    /// `true [height … depth …]` or `false`
    pub(super) fn catch_phantoms(&mut self, scanner: &mut Scanner) -> Outcome {
        self.state.phantoms.are_caught = scanner.word().parse().map_err(|_| Refusal::Malformed)?;
        let Rect([_, bottom, _, top]) = Placement::read(scanner)?.area();
        self.state.phantoms.extent = (top != 0.0).then_some([-bottom, top]);
        Ok(())
    }

    /// `@name <<information>>` for an article, and `@name placement [<<information>>]` for its next bead.
    pub(super) fn article(&mut self, scanner: &mut Scanner, is_bead: bool) -> Outcome {
        let information = self.document.named(scanner.label().ok_or(Refusal::Malformed)?);
        let area = is_bead.then(|| self.area(scanner)).transpose()?;
        let entries = self.dictionary_with_text(scanner)?;
        match self.document.dictionary(information) {
            Some(known) => known.overwrite(entries),
            None => self.document.file.set_object(information, entries),
        }
        area.into_iter().for_each(|area| self.add_bead(information, area));
        Ok(())
    }

    /// The beads of an article form a ring.
    fn add_bead(&mut self, information: ObjectId, area: Rect) {
        let (page, document) = (self.document.current_page(), &mut *self.document);
        let bead = document.file.add_object(dictionary! { "P" => page, "R" => numbers(area.0) });
        let [first, last] = self.state.articles.entry(information).or_insert_with(|| {
            let thread = document.file.add_object(dictionary! { "F" => bead, "I" => information });
            document.set_entry(bead, "T", thread);
            document.append(document.catalog, "Threads", thread.into());
            [bead; 2]
        });
        for (before, after) in [(std::mem::replace(last, bead), bead), (bead, *first)] {
            document.set_entry(before, "N", after);
            document.set_entry(after, "V", before);
        }
        document.append(page, "B", bead.into());
    }
}
