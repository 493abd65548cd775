//! The numbers that documents know PDF objects by, and what each one stands for.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::rc::Rc;

use rjtex_execute::Engine;
use rjtex_model::{Flow, Scaled};
use rjtex_page::{Code, Definition, LiteralMode, ObjectNumber, Owner, Paper, PdfMark, Point};
use rjtex_pdf::Figure;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};

use super::resources::Size;
use crate::LuaTex;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum ObjectKind {
    /// Only its number exists so far.
    Reserved,
    Defined,
    Form(Size),
    /// Its natural size, and the size that it was saved with.
    Image(Size, Size),
}

/// What the `\last…` values and `\pdffeedback` report.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Last {
    pub object: i32,
    pub annotation: i32,
    pub link: i32,
    pub form: i32,
    pub image: i32,
    pub image_pages: i32,
    /// From the lower left corner, upwards.
    pub position: Point,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct PdfState {
    pub last: Last,
    /// By number from 1.
    objects: Vec<ObjectKind>,
    pub(super) definitions: Vec<Definition>,
    /// The marks that do not fit in their whatsits.
    pub(super) marks: BTreeMap<i32, PdfMark>,
    #[serde(serialize_with = "rjtex_model::image::in_order")]
    pages: FxHashMap<u32, ObjectNumber>,
    #[serde(serialize_with = "rjtex_model::image::in_order")]
    destinations: FxHashMap<u32, ObjectNumber>,
    /// By their names or numbers, as PDF would write those.
    structure_destinations: FxHashMap<String, ObjectNumber>,
    pub(super) color_stacks: u16,
    /// Its pages tend to be included one after another.
    #[serde(skip)]
    pub(super) latest_figure: Option<Rc<Figure>>,
    /// The sheet of the form that is being laid out.
    pub(super) form: Option<Paper>,
    /// Where the whatsit that is being shipped out stands, measured as [`Last::position`] is.
    pub position: Point,
    /// What Lua has printed there.
    pub(super) printed: Option<(LiteralMode, Code)>,
    /// What Lua has set, which it may replace until it is used.
    pub(super) entries: Vec<(Owner, Code)>,
    /// The attributes and the resources that Lua has set for every form.
    pub form_entries: [String; 2],
}

impl PdfState {
    pub fn forget_figure(&mut self) {
        self.latest_figure = None;
    }

    /// A mark's number comes of its contents, so that checkpoints are alike in whatever order their marks were made.
    pub(super) fn store(&mut self, mark: PdfMark) -> i32 {
        let mut number = FxBuildHasher.hash_one(postcard::to_stdvec(&mark).ok()) as i32;
        while self.marks.get(&number).is_some_and(|other| *other != mark) {
            number = number.wrapping_add(1);
        }
        self.marks.insert(number, mark);
        number
    }

    pub fn add_object(&mut self, kind: ObjectKind) -> ObjectNumber {
        self.objects.push(kind);
        ObjectNumber(self.objects.len() as u32)
    }

    pub fn kind(&self, number: i32) -> Option<ObjectKind> {
        self.objects.get(usize::try_from(number).ok()?.checked_sub(1)?).copied()
    }

    pub fn object_count(&self) -> usize {
        self.objects.len()
    }

    /// As `pdf.getobjtype` has it.
    pub fn kind_name(&self, number: i32) -> Option<&'static str> {
        let is_in = |objects: &FxHashMap<u32, ObjectNumber>| objects.values().any(|own| own.0.cast_signed() == number);
        Some(match self.kind(number)? {
            ObjectKind::Form(_) => "xform",
            ObjectKind::Image(..) => "ximage",
            _ if is_in(&self.pages) => "page",
            _ if is_in(&self.destinations) => "dest",
            ObjectKind::Reserved | ObjectKind::Defined => "obj",
        })
    }

    /// The object to define: a new one, or a reserved one. `None` if `reserved` is not that.
    pub fn claim(&mut self, reserved: Option<i32>) -> Option<ObjectNumber> {
        let Some(number) = reserved else { return Some(self.add_object(ObjectKind::Defined)) };
        self.kind(number).filter(|&kind| kind == ObjectKind::Reserved)?;
        self.objects[number as usize - 1] = ObjectKind::Defined;
        Some(ObjectNumber(number.cast_unsigned()))
    }

    pub fn define(&mut self, definition: Definition) {
        self.definitions.push(definition);
    }

    /// Its number, unless there are too many.
    pub fn add_color_stack(&mut self, initial: Code, mode: LiteralMode, starts_pages: bool) -> Option<u16> {
        self.color_stacks = self.color_stacks.checked_add(1)?;
        self.define(Definition::ColorStack { initial, mode, starts_pages });
        Some(self.color_stacks)
    }

    pub fn set_entries(&mut self, owner: Owner, code: Code) {
        self.entries.retain(|(known, _)| *known != owner);
        self.entries.push((owner, code));
    }

    pub fn print(&mut self, mode: LiteralMode, code: &[u8]) {
        self.printed.get_or_insert((mode, Code::new())).1.extend(code);
    }

    /// `page` counts from 1.
    pub fn page_object(&mut self, page: u32) -> ObjectNumber {
        if let Some(&number) = self.pages.get(&page) {
            return number;
        }
        let number = self.add_object(ObjectKind::Defined);
        self.pages.insert(page, number);
        self.define(Definition::Page(number, page));
        number
    }

    pub(super) fn structure_destination(&mut self, label: String) -> ObjectNumber {
        let known = self.structure_destinations.get(&label).copied();
        let number = known.unwrap_or_else(|| self.add_object(ObjectKind::Defined));
        *self.structure_destinations.entry(label).or_insert(number)
    }

    pub(super) fn destination_object(&mut self, destination: u32) -> ObjectNumber {
        let known = self.destinations.get(&destination).copied();
        let number = known.unwrap_or_else(|| self.add_object(ObjectKind::Defined));
        self.destinations.insert(destination, number);
        number
    }
}

/// Reads `useobjnum` and a reserved number, or else makes a new one.
pub(super) fn scan_number_to_define(dialect: &LuaTex, engine: &mut Engine) -> Flow<ObjectNumber> {
    let reserved = super::optional_int(engine, "useobjnum")?;
    let number = dialect.pdf.borrow_mut().claim(reserved);
    number
        .map_or_else(|| engine.reader.fail(&format!("PDF object {} is not a reserved one", reserved.unwrap_or(0))), Ok)
}

/// Reads `width`, `height` and `depth` in any order.
pub(super) fn scan_dimensions(engine: &mut Engine) -> Flow<[Option<Scaled>; 3]> {
    let mut dimensions = [None; 3];
    while let Some(index) = super::choice(engine, &[("width", 0), ("height", 1), ("depth", 2)])? {
        dimensions[index] = Some(engine.scan().dimen()?);
    }
    Ok(dimensions)
}
