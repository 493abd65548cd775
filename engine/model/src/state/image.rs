//! The state in a checkpoint.
//!
//! Macros are most of a state, and few of them change once the preamble is over. So they are kept as changes to a
//! [`Foundation`], name by name, which also tells in which names two checkpoints differ.

use std::cmp::Ordering;
use std::sync::Arc;

use rjtex_arith::Scaled;
use rjtex_fonts::Face;
use rjtex_texmf::Generation;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::groups::SaveStack;
use super::meanings::Meanings;
use super::places::{Assigned, Binding, Cells};
use super::{Level, State};
use crate::conventions::Conventions;
use crate::font::{Font, FontId, Fonts};
use crate::glue::GlueSpec;
use crate::image::{Packer, Part, Unpacker};
use crate::lists::{ListId, Lists};
use crate::meaning::{MacroFlags, Meaning};
use crate::names::{NameId, Names, Spelled};
use crate::token::Token;
use crate::volatile::{Line, Volatile};

/// The names and macros of a state, packed tightly.
#[derive(Serialize, Deserialize)]
pub struct Foundation {
    generation: Generation,
    names: Names,
    lists: Lists,
    meanings: Meanings,
    primitive_names: FxHashMap<Meaning, String>,
}

impl Foundation {
    pub fn of(state: &State) -> Self {
        let (mut lists, mut meanings, mut moved) =
            (Lists::default(), state.meanings.without_levels(), FxHashMap::default());
        for list in meanings.lists_mut() {
            let new = *moved.entry(*list).or_insert_with(|| lists.add_for_good(state.lists.get(*list)));
            *list = lists.retain(new);
        }
        let (names, primitive_names) = (state.names.clone(), state.primitive_names.clone());
        Self { generation: state.generation, names, lists, meanings, primitive_names }
    }

    /// Whether the state gives the name the meaning that it has here.
    fn agrees(&self, state: &State, name: NameId) -> bool {
        let is_same = match (*self.meanings.get(name), state.meaning(name)) {
            (Meaning::Macro(own_flags, own), Meaning::Macro(flags, list)) => {
                own_flags == flags && self.lists.get(own) == state.lists.get(list) && state.lines_in(list).is_empty()
            }
            (own, meaning) => own == meaning,
        };
        is_same && name.index() < self.names.count() && state.meanings.level(name) == 0
    }
}

/// A token list outside the arena, with the lines of input whose numbers it has in it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Kept {
    tokens: Arc<[Token]>,
    lines: Vec<Line>,
}

impl Kept {
    fn of(state: &State, list: ListId) -> Self {
        Self { tokens: state.lists.get(list).into(), lines: state.lines_in(list) }
    }

    /// The caller owns the list.
    fn put_back(&self, state: &mut State) -> ListId {
        let list = state.lists.add(&self.tokens);
        self.lines.iter().for_each(|line| state.note_line_in(list, line.clone()));
        list
    }
}

/// Numbers the lists that are held by anything but a name.
#[derive(Default)]
pub struct Keeper(Vec<ListId>);

impl Keeper {
    /// The number that stands for the list in the checkpoint.
    pub fn number(&mut self, list: ListId) -> ListId {
        let position = self.0.iter().position(|&known| known == list).unwrap_or(self.0.len());
        self.0.extend((position == self.0.len()).then_some(list));
        ListId::numbered(position)
    }

    pub fn kept(&self, state: &State) -> Vec<Kept> {
        self.0.iter().map(|&list| Kept::of(state, list)).collect()
    }

    /// Puts the lists back into the arena, and owns them until [`Self::release`].
    pub fn holding(state: &mut State, kept: &[Kept]) -> Self {
        Self(kept.iter().map(|list| list.put_back(state)).collect())
    }

    pub fn list(&self, number: ListId) -> ListId {
        self.0[number.start() as usize - 1]
    }

    pub fn release(self, state: &mut State) {
        self.0.into_iter().for_each(|list| state.lists.release(list));
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
enum Sense {
    Macro(MacroFlags, Kept),
    Other(Meaning),
}

/// A meaning, and the level at which it was assigned.
type Entry = (Sense, Level);

/// What the parts of a checkpoint do not hold.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct StateImage {
    /// In order of name. A name that is newer than the foundation exists only if it is here.
    changes: Vec<(NameId, Entry)>,
    faces: Vec<Option<Arc<Face>>>,
}

/// What one checkpoint has for the names in which it differs from another, in order of name.
#[derive(Default)]
pub struct Differences(Vec<(NameId, Option<Entry>)>);

impl Differences {
    pub fn names(&self) -> impl Iterator<Item = NameId> {
        self.0.iter().map(|&(name, _)| name)
    }

    pub fn matter_to(&self, spelled: &Spelled, names: &Names) -> bool {
        self.names().any(|name| spelled.has(name, names))
    }
}

impl StateImage {
    fn entry(&self, name: NameId) -> Option<&Entry> {
        self.changes.binary_search_by_key(&name, |&(own, _)| own).ok().map(|position| &self.changes[position].1)
    }

    /// `None` if they differ in more than meanings.
    pub fn differences_from(&self, other: &Self) -> Option<Differences> {
        let is_same = |(one, other): (&Option<Arc<Face>>, &Option<Arc<Face>>)| {
            one.as_ref().map(Arc::as_ptr) == other.as_ref().map(Arc::as_ptr) || Part::of(one) == Part::of(other)
        };
        if self.faces.len() != other.faces.len() || !self.faces.iter().zip(&other.faces).all(is_same) {
            return None;
        }
        let (mut own, mut others) = (self.changes.iter().peekable(), other.changes.iter().peekable());
        let mut differences = Vec::new();
        loop {
            let order = match (own.peek(), others.peek()) {
                (None, None) => return Some(Differences(differences)),
                (Some((name, _)), Some((other_name, _))) => name.cmp(other_name),
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
            };
            let (new, old) = (own.next_if(|_| order.is_le()), others.next_if(|_| order.is_ge()));
            if new != old {
                differences.push((new.or(old)?.0, new.map(|(_, entry)| entry.clone())));
            }
        }
    }

    pub fn adopt(&mut self, differences: &Differences) {
        self.changes.retain(|(name, _)| differences.0.binary_search_by_key(name, |&(name, _)| name).is_err());
        self.changes.extend(differences.0.iter().filter_map(|(name, entry)| Some((*name, entry.clone()?))));
        self.changes.sort_by_key(|&(name, _)| name);
    }
}

impl State {
    /// Whether no token can have one of these names until it is spelled out again. `parts` has all but the macros.
    pub fn is_unaware_of(&self, names: impl Iterator<Item = NameId>, parts: &[Part]) -> bool {
        let names = FxHashSet::from_iter(names);
        let mut is_among = vec![false; self.names.count()];
        names.iter().for_each(|name| is_among[name.index()] = true);
        let is_wanted = |name: NameId| is_among.get(name.index()) == Some(&true);
        let mentions = |name| match self.meaning(name) {
            Meaning::Macro(_, list) => self.lists.get(list).iter().any(|token| token.name().is_some_and(is_wanted)),
            _ => false,
        };
        names.is_empty()
            || names.iter().all(|&name| self.names.must_be_spelled(name))
                && !parts.iter().any(|part| part.may_mention(is_wanted))
                && !self.names.all().filter(|&name| !is_wanted(name)).any(mentions)
    }

    /// Lists that `earlier` has too are shared with it.
    pub fn pack(&mut self, foundation: &Foundation, earlier: &StateImage, packer: &mut Packer) -> Option<StateImage> {
        let entry = |name| match (self.meaning(name), earlier.entry(name)) {
            (Meaning::Macro(flags, list), Some((Sense::Macro(_, kept), _)))
                if *kept.tokens == *self.lists.get(list) =>
            {
                Sense::Macro(flags, Kept { tokens: Arc::clone(&kept.tokens), lines: self.lines_in(list) })
            }
            (Meaning::Macro(flags, list), _) => Sense::Macro(flags, Kept::of(self, list)),
            (meaning, _) => Sense::Other(meaning),
        };
        let changed = self.names.all().filter(|&name| !foundation.agrees(self, name));
        let changes = changed.map(|name| (name, (entry(name), self.meanings.level(name)))).collect();
        packer.lines.extend(self.quoted_lines());
        packer.put_bulk(&self.names.frozen_spellings())?;
        self.pack_values(packer)?;
        packer.put_each(&self.codes)?;
        let faces: Vec<_> = self.fonts.0.iter_mut().map(|font| font.face.take()).collect();
        let has_pictures = self.fonts.0.iter().any(|font| font.pictures.is_some());
        let packed = { self.fonts.0.iter() }.try_for_each(|font| match has_pictures {
            true => packer.put(font),
            false => packer.put_bulk(font),
        });
        self.fonts.0.iter_mut().zip(&faces).for_each(|(font, face)| font.face.clone_from(face));
        packed.map(|()| StateImage { changes, faces })
    }

    fn pack_values(&self, packer: &mut Packer) -> Option<()> {
        let (mut keeper, mut saved) = (Keeper::default(), self.saved.clone());
        let mut token_lists = self.token_lists.assigned(Option::is_none);
        let in_registers = token_lists.iter_mut().filter_map(|(_, list, _)| list.as_mut());
        in_registers
            .chain(saved.bindings_mut().filter_map(Binding::list_mut))
            .for_each(|list| *list = keeper.number(*list));
        // The end of its group changes a name without spelling it.
        let saved_names = Vec::from_iter(saved.bindings_mut().filter_map(|binding| match binding {
            Binding::Meaning(name, _) => Some(Token::named(*name)),
            _ => None,
        }));
        packer.put(&(keeper.kept(self), token_lists, saved, saved_names))?;
        packer.put(&(self.boxes.assigned(Option::is_none), self.par_token))?;
        packer.put_bulk(&(
            self.ints.assigned(|&value| value == 0),
            self.dimens.assigned(|length| length.is_zero()),
            [&self.glues, &self.mu_glues].map(|cells| cells.assigned(|&glue| glue == GlueSpec::ZERO)),
            self.selected_fonts.assigned(|&font| font == FontId::NULL),
            self.shapes.assigned(Option::is_none),
            self.glue_serial,
        ))?;
        packer.put_bulk(&self.attributes)
    }

    /// `names` is the table of a job that has come from the same foundation, if later checkpoints are to be of use.
    pub fn unpack(
        foundation: Foundation,
        names: Option<Names>,
        image: &StateImage,
        conventions: Conventions,
        unpacker: &mut Unpacker,
    ) -> Option<Self> {
        let Foundation { generation, names: first_names, lists, meanings, primitive_names } = foundation;
        let frozen: Vec<&str> = unpacker.take()?;
        let names = match names {
            Some(mut names) => {
                names.go_back(&first_names, image.changes.iter().map(|&(name, _)| name), &frozen);
                names
            }
            None => first_names,
        };
        let (kept, mut token_lists, mut saved, _): (Vec<Kept>, Assigned<Option<ListId>>, SaveStack, Vec<Token>) =
            unpacker.take()?;
        let (boxes, par_token) = unpacker.take()?;
        let (ints, dimens, [glues, mu_glues], selected_fonts, shapes, glue_serial): (_, _, [_; 2], _, _, _) =
            unpacker.take()?;
        let (attributes, codes) = (unpacker.take()?, unpacker.take_each()?);
        let fonts = image.faces.iter().map(|face| Some(Font { face: face.clone(), ..unpacker.take()? }));
        let mut state = Self {
            conventions,
            generation,
            names,
            lists,
            fonts: Fonts(fonts.collect::<Option<_>>()?, Default::default()),
            attributes,
            par_token,
            primitive_names,
            meanings,
            ints: Cells::of_assigned(0, ints),
            dimens: Cells::of_assigned(Scaled::ZERO, dimens),
            glues: Cells::of_assigned(GlueSpec::ZERO, glues),
            mu_glues: Cells::of_assigned(GlueSpec::ZERO, mu_glues),
            token_lists: Cells::new(None, 0),
            boxes: Cells::of_assigned(None, boxes),
            selected_fonts: Cells::of_assigned(FontId::NULL, selected_fonts),
            shapes: Cells::of_assigned(None, shapes),
            codes,
            glue_serial,
            saved: SaveStack::default(),
            volatile: Volatile::default(),
        };
        let keeper = Keeper::holding(&mut state, &kept);
        let in_registers = token_lists.iter_mut().filter_map(|(_, list, _)| list.as_mut());
        for list in in_registers.chain(saved.bindings_mut().filter_map(Binding::list_mut)) {
            *list = state.lists.retain(keeper.list(*list));
        }
        keeper.release(&mut state);
        (state.token_lists, state.saved) = (Cells::of_assigned(None, token_lists), saved);
        image.changes.iter().for_each(|(name, entry)| state.put_back(*name, entry));
        state.set_par_name(par_token.name()?);
        Some(state)
    }

    fn put_back(&mut self, name: NameId, (sense, level): &Entry) {
        let meaning = match sense {
            Sense::Macro(flags, kept) => Meaning::Macro(*flags, kept.put_back(self)),
            Sense::Other(meaning) => *meaning,
        };
        // The foundation's lists are never reused, so their counts need no care.
        self.meanings.replace(name, meaning, *level);
    }
}
