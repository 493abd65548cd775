pub(super) fn by_radical(text: &str) -> std::borrow::Cow<'_, str> {
    text.into()
}
