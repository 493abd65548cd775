//! The `x:` family, which was made for XeTeX.

use super::scanner::Scanner;
use super::{Outcome, Refusal, Special};
use crate::geometry::{Matrix, Rect, Vector};

impl Special<'_> {
    pub(super) fn xetex_command(&mut self, scanner: &mut Scanner) -> Outcome {
        match scanner.word() {
            "gsave" => self.sheet.canvas.save(),
            "grestore" => self.restore(),
            "scale" => self.scale(scanner.numbers()?),
            "bscale" => {
                let factors = scanner.numbers().ok().filter(|factors: &Vector| !factors.contains(&0.0));
                self.state.scalings.push(factors.unwrap_or([1.0; 2]));
                self.scale(factors.ok_or(Refusal::Malformed)?);
            }
            "escale" => {
                let factors = self.state.scalings.pop().ok_or(Refusal::Malformed)?;
                self.scale(factors.map(f64::recip));
            }
            "rotate" => self.sheet.canvas.transform(Matrix::rotation(scanner.number()?).about(self.at)),
            "renderingmode" => {
                let mode = scanner.number().ok().filter(|mode| (0.0..8.0).contains(mode)).ok_or(Refusal::Malformed)?;
                self.sheet.canvas.graphics().operation(&[mode.trunc()], "Tr").raw(scanner.rest()).raw("\n");
            }
            "initoverlay" => self.state.overlay = scanner.rest().into(),
            "clipoverlay" => {
                self.restore();
                self.sheet.canvas.save();
                if !scanner.rest().starts_with(&self.state.overlay) && !scanner.eat("all") {
                    self.sheet.canvas.clip(Rect::default());
                }
            }
            "backgroundcolor" => self.set_background(scanner)?,
            "fontmapline" => self.map_line(scanner),
            "fontmapfile" => self.map_file(scanner),
            "papersize" => {}
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    }

    fn scale(&mut self, [x, y]: Vector) {
        self.sheet.canvas.transform(Matrix::scaling(x, y).about(self.at));
    }
}
