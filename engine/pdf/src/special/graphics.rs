//! The specials that draw: literal code, transformations, images and forms.

use lopdf::{Dictionary, Object, ObjectId};

use super::placement::Placement;
use super::scanner::Scanner;
use super::{Outcome, Refusal, Special};
use crate::document::Overwrite;
use crate::geometry::Matrix;
use crate::image::{Selection, Shape, eps};

impl Special<'_> {
    /// Code whose origin is the current point. What it does to the graphics state lasts.
    pub(super) fn moved_literal(&mut self, code: &[u8]) {
        let [x, y] = self.here();
        let content = self.sheet.canvas.graphics();
        content
            .matrix(Matrix::translation([x, y]), "cm")
            .raw(code)
            .raw("\n")
            .matrix(Matrix::translation([-x, -y]), "cm");
    }

    pub(super) fn isolated_literal(&mut self, code: &[u8]) {
        self.sheet.push_origin(self.at);
        self.sheet.canvas.literal(code);
        self.sheet.pop_origin();
    }

    pub(super) fn begin_transformation(&mut self, scanner: &mut Scanner) -> Outcome {
        // Saves even if the rest is malformed, so that the matching end restores the right state.
        self.sheet.canvas.save();
        let matrix = Placement::read(scanner)?.matrix.about(self.here());
        self.sheet.canvas.transform(matrix);
        Ok(())
    }

    fn place(&mut self, id: ObjectId, placement: &Placement) {
        let shape = self.state.images.shape(id);
        let (fit, visible) = placement.fit(shape);
        let matrix =
            fit.then(placement.matrix).then(Matrix::towards(self.direction)).then(Matrix::translation(self.here()));
        let canvas = &mut self.sheet.canvas;
        self.state.navigation.extend_link(self.depth, visible.transformed(matrix.then(canvas.transformation())));
        canvas.save();
        canvas.transform(matrix);
        if placement.clips {
            canvas.clip(visible);
        }
        if shape.pixel_aspect.is_some() {
            canvas.transform(Matrix::scaling(shape.area.width(), shape.area.height()));
        }
        canvas.draw_object(id);
        canvas.restore();
    }

    /// `[@name] placement (file) [<<entries>>]`
    pub(super) fn image(&mut self, scanner: &mut Scanner) -> Outcome {
        let label = scanner.label();
        let mut placement = Placement::read(scanner)?;
        let Object::String(file, _) = self.object(scanner)? else { return Err(Refusal::Malformed) };
        let (file, entries) = (self.file_name(&file), self.optional_dictionary(scanner)?);
        if let Some(name) = &placement.destination {
            placement.selection.page = self.state.images.page_of_destination(&file, name)?;
        }
        let id = if label.is_none() && entries.is_empty() {
            self.shared(&file, placement.selection)?
        } else {
            let id = self.new_object(label)?;
            self.load(id, &file, placement.selection)?;
            self.document.dictionary(id).ok_or(Refusal::Malformed)?.overwrite(entries);
            id
        };
        if !placement.is_hidden {
            self.place(id, &placement);
        }
        Ok(())
    }

    /// `="file" key=value…`
    pub(super) fn postscript_file(&mut self, scanner: &mut Scanner) -> Outcome {
        scanner.eat("=");
        self.place_file(scanner.token(), &Placement::read_dvips(scanner)?)
    }

    /// `{width}{height}{file}`, as Textures has it.
    pub(super) fn postscript_box(&mut self, scanner: &mut Scanner) -> Outcome {
        let mut length = || scanner.eat("{").then(|| scanner.length().ok()).flatten().filter(|_| scanner.eat("}"));
        let (width, height) = length().zip(length()).ok_or(Refusal::Malformed)?;
        let file = scanner.rest().trim_ascii_end().strip_prefix(b"{").and_then(|rest| rest.strip_suffix(b"}"));
        let (file, mut placement) = (file.ok_or(Refusal::Malformed)?, Placement::of_size(Some(width), Some(height)));
        placement.viewport = eps::bounding_box(&self.state.images.read_file(&self.file_name(file))?);
        self.place_file(file, &placement)
    }

    /// As in dvipdfmx, the figure hangs upside down from TeX's origin.
    pub(super) fn plot_file(&mut self, scanner: &mut Scanner) -> Outcome {
        let placement = Placement::of_matrix(Matrix::scaling(1.0, -1.0));
        self.at = [0.0; 2];
        self.place_file(scanner.token(), &placement)
    }

    pub(super) fn place_file(&mut self, file: &[u8], placement: &Placement) -> Outcome {
        self.shared(&self.file_name(file), placement.selection).map(|id| self.place(id, placement))
    }

    /// The one object for all plain uses of a figure.
    fn shared(&mut self, file: &str, selection: Selection) -> Outcome<ObjectId> {
        let key = (file.to_owned(), selection);
        if let Some(&id) = self.state.images.shared.get(&key) {
            return Ok(id);
        }
        let id = self.document.reserve();
        self.load(id, file, selection)?;
        self.state.images.shared.insert(key, id);
        Ok(id)
    }

    /// Makes `id` the figure.
    fn load(&mut self, id: ObjectId, file: &str, selection: Selection) -> Outcome {
        let bytes = self.state.images.read_unless_open(file)?;
        if let Some((area, code)) = eps::metapost_figure(&bytes)
            && self.metapost(id, area, code)?
        {
            return Ok(());
        }
        Ok(self.state.images.load(id, file, bytes, selection, self.document)?)
    }

    pub(super) fn begin_form(&mut self, scanner: &mut Scanner) -> Outcome {
        let label = scanner.label().ok_or(Refusal::Malformed)?;
        let area = Placement::read(scanner)?.area();
        let id = self.new_object(Some(label))?;
        self.state.images.set_shape(id, Shape { area, pixel_aspect: None });
        self.sheet.begin_form(id, self.here(), area, self.state.colors.current());
        self.state.parameters.reapply(&mut self.sheet.canvas);
        Ok(())
    }

    pub(super) fn end_form(&mut self, scanner: &mut Scanner) -> Outcome {
        let attributes = self.optional_dictionary(scanner);
        self.sheet.canvas.resources.additions.extend(self.state.page_resources.clone());
        let was_open =
            self.sheet.end_form(attributes.as_ref().map_or_else(|_| Dictionary::new(), Clone::clone), self.document);
        self.sheet.canvas.set_colors(self.state.colors.current());
        self.state.parameters.reapply(&mut self.sheet.canvas);
        attributes.and(was_open.then_some(()).ok_or(Refusal::Malformed))
    }

    pub(super) fn use_form(&mut self, scanner: &mut Scanner) -> Outcome {
        let id = self.document.named(scanner.label().ok_or(Refusal::Malformed)?);
        self.place(id, &Placement::read(scanner)?);
        Ok(())
    }
}
