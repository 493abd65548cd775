//! Where LuaTeX's own parameters are kept, after LuaTeX-ja's.

use rjtex_model::Slot;

use crate::primitives::{HARMLESS, pdf};

rjtex_model::numbered! {
    Slot, from rjtex_japanese::settings::int::END;
    OUTPUT_MODE,
    SUPPRESS_FONT_NOT_FOUND,
    TYPED_HYPHEN,
    /// Holds the tokens of a direction's name, for `\the`.
    DIRECTION_NAME,
    FIRST_HARMLESS[HARMLESS.len()],
    PAGE_WIDTH,
    PAGE_HEIGHT,
    HORIZONTAL_ORIGIN,
    VERTICAL_ORIGIN,
    MAJOR_VERSION,
    MINOR_VERSION,
    IMAGE_RESOLUTION,
    PAGE_BOX,
    OMITS_INFO,
    SUPPRESSED_INFO,
    OBJECT_COMPRESSION,
    COMPRESSION,
    TRAILER_ID,
    DRAFT_MODE,
    LINK_MARGIN,
    DESTINATION_MARGIN,
    FORM_MARGIN,
    PIXEL,
    BOTTOM_OFFSET,
    PAGE_ATTRIBUTES,
    PAGE_RESOURCES,
    PAGE_TREE_ATTRIBUTES,
    FORM_ATTRIBUTES,
    FORM_RESOURCES,
    FIRST_UNHEEDED[pdf::variables::UNHEEDED.len()],
}
