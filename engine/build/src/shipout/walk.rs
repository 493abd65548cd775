//! The walk over a page's boxes that fixes every position and runs its whatsits (§619, §629).

use rjtex_model::node::{BoxKind, Glue, GlueSet, GlueSign, Glyph, LeaderKind, Reflection, Rule, Whatsit};
use rjtex_model::{BoxNode, Flow, FontId, GlueSpec, Node, Scaled};
use rjtex_output::{FontSlot, Item, Page, Point};

use super::reflection::{self, Mismatches};
use crate::engine::Engine;
use crate::streams;

/// Lets a leader fit where rounding has left its space a hair short.
const LEADER_SLACK: Scaled = Scaled(10);

/// Rounds the glue of one box so that the errors do not add up (§625).
struct GlueRounder {
    set: GlueSet,
    flexibility_so_far: f64,
    used_so_far: Scaled,
}

impl GlueRounder {
    fn new(set: GlueSet) -> Self {
        Self { set, flexibility_so_far: 0.0, used_so_far: Scaled::ZERO }
    }

    #[inline]
    fn size(&mut self, glue: &GlueSpec) -> Scaled {
        self.flexibility_so_far += match self.set.sign {
            GlueSign::Stretching if glue.stretch_order == self.set.order => f64::from(glue.stretch.0),
            GlueSign::Shrinking if glue.shrink_order == self.set.order => -f64::from(glue.shrink.0),
            _ => return glue.width,
        };
        let used = Scaled::round((self.set.ratio * self.flexibility_so_far).clamp(-1e9, 1e9));
        glue.width + used - std::mem::replace(&mut self.used_so_far, used)
    }

    /// How far a node of a horizontal list advances.
    #[inline]
    fn width(&mut self, node: &Node) -> Scaled {
        match node {
            Node::Glue(glue) => self.size(&glue.spec),
            other => other.natural_width(),
        }
    }
}

/// Where a node of a horizontal list stands.
#[derive(Clone, Copy)]
struct Spot {
    /// Its left end, on the baseline.
    at: Point,
    width: Scaled,
    /// Its distance from the start of the box, in the order of the list.
    offset: Scaled,
    right_to_left: bool,
}

pub(super) struct Walker<'a, 'b> {
    engine: &'a mut Engine<'b>,
    page: Page,
    last_font: Option<(FontId, FontSlot)>,
    /// `\write` and its kin do nothing inside leaders.
    is_in_leaders: bool,
    mismatches: Mismatches,
}

impl<'a, 'b> Walker<'a, 'b> {
    pub fn new(engine: &'a mut Engine<'b>, page: Page) -> Self {
        Self { engine, page, last_font: None, is_in_leaders: false, mismatches: Mismatches::default() }
    }

    pub fn lay_out(mut self, content: &BoxNode, at: Point) -> Flow<Page> {
        self.contents(content, at, false)?;
        let Mismatches { missing, extra } = self.mismatches;
        if missing + extra > 0 {
            let mut out = self.engine.out();
            out.end_line();
            out.line(&format!("\\endL or \\endR problem ({missing} missing, {extra} extra)"));
            out.end_line();
        }
        Ok(self.page)
    }

    /// `at` is the box's reference point, or in right-to-left text the other end of its baseline.
    fn contents(&mut self, content: &BoxNode, at: Point, right_to_left: bool) -> Flow {
        self.page.items.push(Item::Enter);
        if content.kind == BoxKind::Vertical {
            self.vertical(content, at, right_to_left)?;
        } else if right_to_left && content.reflection == Reflection::Display {
            self.horizontal(content, Point::new(at.h - content.width, at.v), false)?;
        } else {
            self.horizontal(content, at, right_to_left)?;
        }
        self.page.items.push(Item::Leave);
        Ok(())
    }

    fn horizontal(&mut self, content: &BoxNode, start: Point, right_to_left: bool) -> Flow {
        if right_to_left || reflection::has_segments(&content.list) {
            return self.reflected(content, start, right_to_left);
        }
        let mut rounder = GlueRounder::new(content.glue_set);
        let mut offset = Scaled::ZERO;
        for node in &content.list {
            let width = rounder.width(node);
            self.in_line(
                node,
                content,
                Spot { at: Point::new(start.h + offset, start.v), width, offset, right_to_left },
            )?;
            offset += width;
        }
        Ok(())
    }

    fn reflected(&mut self, content: &BoxNode, mut at: Point, right_to_left: bool) -> Flow {
        let mut rounder = GlueRounder::new(content.glue_set);
        let mut total = Scaled::ZERO;
        let mut measure = |node| {
            let width = rounder.width(node);
            total += width;
            (total - width, width)
        };
        let measures: Vec<_> = content.list.iter().map(&mut measure).collect();
        if right_to_left {
            at.h -= total;
        }
        let arrangement = reflection::arrange(&content.list, right_to_left);
        self.mismatches.missing += arrangement.mismatches.missing;
        self.mismatches.extra += arrangement.mismatches.extra;
        for (index, right_to_left) in arrangement.order {
            let (offset, width) = measures[index];
            self.in_line(&content.list[index], content, Spot { at, width, offset, right_to_left })?;
            at.h += width;
        }
        Ok(())
    }

    #[inline]
    fn in_line(&mut self, node: &Node, parent: &BoxNode, spot: Spot) -> Flow {
        match node {
            Node::Glyph(glyph) => self.glyph(glyph, &[], spot.at),
            Node::Ligature(ligature) => self.glyph(&ligature.glyph, &ligature.components, spot.at),
            Node::Box(content) if !content.list.is_empty() => {
                let h = if spot.right_to_left { spot.at.h + spot.width } else { spot.at.h };
                self.contents(content, Point::new(h, spot.at.v + content.shift), spot.right_to_left)?;
            }
            Node::Rule(rule) => self.rule_in_line(rule, parent, spot),
            Node::Glue(Glue { leaders: Some(leaders), .. }) => match &leaders.filler {
                Node::Rule(rule) => self.rule_in_line(rule, parent, spot),
                Node::Box(filler) => self.leaders_in_line(filler, leaders.kind, spot)?,
                _ => {}
            },
            Node::Whatsit(whatsit) => self.whatsit(whatsit, spot.at)?,
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn glyph(&mut self, glyph: &Glyph, components: &[Glyph], at: Point) {
        let Some(face) = &self.engine.state.fonts[glyph.font].face else { return };
        // LuaTeX keeps a character that its font lacks in the list, without any size.
        if glyph.width.is_zero() && face.tfm().is_some_and(|tfm| tfm.metrics(glyph.code).is_none()) {
            return;
        }
        let font = match self.last_font {
            Some((font, slot)) if font == glyph.font => slot,
            _ => self.page.use_font(u32::from(glyph.font.0) - 1, face),
        };
        self.last_font = Some((glyph.font, font));
        let at = Point::new(at.h + glyph.right, at.v - glyph.up);
        let mut mark = rjtex_output::Glyph::character(font, glyph.code, at, glyph.width);
        if face.tfm().is_none() && face.jfm().is_none() {
            mark.index = glyph.index;
            mark.text = (!components.is_empty())
                .then(|| components.iter().filter_map(|part| char::from_u32(part.code)).collect());
        }
        self.page.items.push(Item::Glyph(mark));
    }

    fn rule_in_line(&mut self, rule: &Rule, parent: &BoxNode, spot: Spot) {
        let depth = rule.depth.unwrap_or(parent.depth);
        let height = rule.height.unwrap_or(parent.height) + depth;
        if height > Scaled::ZERO && spot.width > Scaled::ZERO {
            let at = Point::new(spot.at.h, spot.at.v + depth);
            self.page.items.push(Item::SetRule(rjtex_output::Rule { at, width: spot.width, height }));
        }
    }

    fn leaders_in_line(&mut self, filler: &BoxNode, kind: LeaderKind, spot: Spot) -> Flow {
        let (start, origin, to_far_end) = match spot.right_to_left {
            true => (spot.at.h - LEADER_SLACK, spot.at.h + spot.width + spot.offset, filler.width),
            false => (spot.at.h, spot.at.h - spot.offset, Scaled::ZERO),
        };
        let v = spot.at.v + filler.shift;
        for h in leader_positions(kind, start, spot.width, filler.width, origin) {
            self.page.items.extend([Item::MoveV(v), Item::MoveH(h)]);
            self.leader(filler, Point::new(h + to_far_end, v), spot.right_to_left)?;
        }
        Ok(())
    }

    fn leader(&mut self, filler: &BoxNode, at: Point, right_to_left: bool) -> Flow {
        let was_in_leaders = std::mem::replace(&mut self.is_in_leaders, true);
        self.contents(filler, at, right_to_left)?;
        self.is_in_leaders = was_in_leaders;
        self.engine.check(rjtex_read::limits::PAGE_ITEMS, self.page.items.len())
    }

    fn vertical(&mut self, content: &BoxNode, at: Point, right_to_left: bool) -> Flow {
        let mut rounder = GlueRounder::new(content.glue_set);
        let inset = |distance: Scaled| if right_to_left { at.h - distance } else { at.h + distance };
        let top = at.v - content.height;
        let mut v = top;
        for node in &content.list {
            let (size, rule) = match node {
                Node::Box(inner) => {
                    if !inner.list.is_empty() {
                        self.page.items.push(Item::MoveV(v + inner.height));
                        self.contents(inner, Point::new(inset(inner.shift), v + inner.height), right_to_left)?;
                    }
                    (inner.height + inner.depth, None)
                }
                Node::Rule(rule) => (rule.height.unwrap_or_default() + rule.depth.unwrap_or_default(), Some(rule)),
                Node::Glue(glue) => {
                    let size = rounder.size(&glue.spec);
                    match glue.leaders.as_deref().map(|leaders| (leaders.kind, &leaders.filler)) {
                        Some((_, Node::Rule(rule))) => (size, Some(rule)),
                        Some((kind, Node::Box(filler))) => {
                            for start in leader_positions(kind, v, size, filler.height + filler.depth, top) {
                                let at = Point::new(inset(filler.shift), start + filler.height);
                                self.page.items.extend([Item::MoveH(at.h), Item::MoveV(at.v)]);
                                self.leader(filler, at, right_to_left)?;
                            }
                            (size, None)
                        }
                        _ => (size, None),
                    }
                }
                Node::Kern(kern) => (kern.width, None),
                Node::Whatsit(whatsit) => self.whatsit(whatsit, Point::new(at.h, v)).map(|()| (Scaled::ZERO, None))?,
                _ => continue,
            };
            v += size;
            let width = rule.map_or(Scaled::ZERO, |rule| rule.width.unwrap_or(content.width));
            if size > Scaled::ZERO && width > Scaled::ZERO {
                let at = Point::new(at.h.min(inset(width)), v);
                self.page.items.push(Item::PutRule(rjtex_output::Rule { at, width, height: size }));
            }
        }
        Ok(())
    }

    fn whatsit(&mut self, whatsit: &Whatsit, at: Point) -> Flow {
        if let Whatsit::Special(tokens) = whatsit {
            let state = &self.engine.state;
            self.page.items.push(Item::Special { at, text: state.charset().export(&state.show_tokens(tokens)).into() });
        } else if !self.is_in_leaders {
            streams::carry_out(self.engine, whatsit)?;
        }
        Ok(())
    }
}

/// Where each copy of a leader box of size `step` starts. Aligned leaders keep to a grid through `origin` (§627).
fn leader_positions(
    kind: LeaderKind,
    start: Scaled,
    room: Scaled,
    step: Scaled,
    origin: Scaled,
) -> impl Iterator<Item = Scaled> {
    let is_possible = step > Scaled::ZERO && room > Scaled::ZERO;
    let (room, size) = (room + LEADER_SLACK, step.0.max(1));
    let (copies, rest) = (room.0 / size, Scaled(room.0 % size));
    let (first, gap) = match kind {
        LeaderKind::Aligned => {
            let on_grid = origin + step * ((start - origin) / size).0;
            (if on_grid < start { on_grid + step } else { on_grid }, Scaled::ZERO)
        }
        LeaderKind::Centered => (start + rest / 2, Scaled::ZERO),
        LeaderKind::Expanded => {
            let gap = rest / copies.saturating_add(1).max(1);
            (start + (rest - gap * (copies - 1)) / 2, gap)
        }
    };
    std::iter::successors(is_possible.then_some(first), move |&position| Some(position + step + gap))
        .take_while(move |&position| position + step <= start + room)
}
