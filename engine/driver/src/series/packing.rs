//! The pages of a text as bytes, so that a later run can merge them again without setting them.

use std::collections::HashMap;
use std::sync::Arc;

use rjtex_fonts::Face;
use rjtex_io::Io;
use rjtex_page::{Definition, PageFont};

use super::Pages;
use crate::writer::Delivery;

/// Pages in parts. Most parts are fonts and images, which are equal from one text to the next. Only the very same
/// program can unpack them.
#[derive(Clone)]
pub struct Packed(pub Vec<Arc<[u8]>>);

/// A delivery without its faces and images, and the numbers of its fonts.
type Skeleton = (Delivery, Vec<u32>);

/// Knows faces both ways, so that each is encoded and loaded once.
#[derive(Default)]
pub(super) struct Packer {
    encoded: Vec<(Arc<Face>, Arc<[u8]>)>,
    loaded: HashMap<Arc<[u8]>, Arc<Face>>,
}

fn images(delivery: &mut Delivery) -> impl Iterator<Item = &mut Arc<[u8]>> {
    let definitions = if let Delivery::Definitions(definitions, _) = delivery { &mut definitions[..] } else { &mut [] };
    definitions
        .iter_mut()
        .filter_map(|one| if let Definition::Image(_, image) = one { Some(&mut image.bytes) } else { None })
}

impl Packer {
    const MOST_FACES: usize = 200;

    pub fn pack(&mut self, pages: &Pages) -> Option<Packed> {
        let (mut parts, mut skeletons) = (Vec::new(), Vec::<Skeleton>::new());
        for delivery in &pages.0 {
            let (mut delivery, mut numbers) = (Delivery::clone(delivery), Vec::new());
            if let Delivery::Page(shipment) = &mut delivery {
                for PageFont { number, face } in std::mem::take(&mut shipment.page.fonts) {
                    numbers.push(number);
                    parts.push(self.encode(face)?);
                }
            }
            parts.extend(images(&mut delivery).map(std::mem::take));
            skeletons.push((delivery, numbers));
        }
        parts.push(postcard::to_stdvec(&skeletons).ok()?.into());
        Some(Packed(parts))
    }

    fn encode(&mut self, face: Arc<Face>) -> Option<Arc<[u8]>> {
        if let Some((_, bytes)) = self.encoded.iter().find(|(known, _)| Arc::ptr_eq(known, &face)) {
            return Some(Arc::clone(bytes));
        } else if self.encoded.len() > Self::MOST_FACES {
            self.encoded.clear();
        }
        let bytes: Arc<[u8]> = postcard::to_stdvec(&face).ok()?.into();
        self.encoded.push((face, Arc::clone(&bytes)));
        Some(bytes)
    }

    /// `None` if a font is gone.
    pub fn unpack(&mut self, packed: &Packed, io: &Io) -> Option<Pages> {
        let (body, parts) = packed.0.split_last()?;
        let skeletons: Vec<Skeleton> = rjtex_fonts::restore_faces(io, || postcard::from_bytes(body)).ok()?;
        let (mut parts, mut deliveries) = (parts.iter(), Vec::new());
        for (mut delivery, numbers) in skeletons {
            if let Delivery::Page(shipment) = &mut delivery {
                let font = |number| Some(PageFont { number, face: self.load(parts.next()?, io)? });
                shipment.page.fonts = numbers.into_iter().map(font).collect::<Option<_>>()?;
            }
            for image in images(&mut delivery) {
                *image = Arc::clone(parts.next()?);
            }
            deliveries.push(Arc::new(delivery));
        }
        Some(Pages(deliveries))
    }

    fn load(&mut self, bytes: &Arc<[u8]>, io: &Io) -> Option<Arc<Face>> {
        if !self.loaded.contains_key(bytes) {
            self.loaded.insert(Arc::clone(bytes), rjtex_fonts::restore_faces(io, || postcard::from_bytes(bytes)).ok()?);
        }
        self.loaded.get(bytes).cloned()
    }
}
