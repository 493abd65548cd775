//! Documents that would use up the stack or the memory.

use crate::desk::assert_refused;

macro_rules! runaways {
    ($($name:ident: $format:literal, $line:literal, $cause:literal;)*) => {$(
        #[test]
        fn $name() {
            assert_refused($format, &[], $line, $cause);
        }
    )*};
}

runaways! {
    macro_calls: "tex", r"\def\a{\a x}\a", "input stack size";
    pseudo_files: "etex", r"\def\a{\scantokens{\a}}\a", "text input levels";
    expansions: "tex", r"\def\a{\csname\a}\a", "expansion depth";
    numbers: "tex", r"\def\a{\count\a}\a", "expansion depth";
    expressions: "etex", r"\def\a{(\a}\count1=\numexpr\a", "capacity exceeded";
    conditionals: "tex", r"\def\a{\iftrue\a}\a", "capacity exceeded";
    a_growing_definition: "tex", r"\def\a{xxxxxxxx\a}\edef\b{\a}", "capacity exceeded";
    a_doubling_argument: "tex", r"\def\a#1{\a{#1#1}}\a x", "capacity exceeded";
    a_doubling_register: "tex", r"\toks0={x}\def\a{\edef\b{\toks0={\the\toks0 \the\toks0}}\b\a}\a", "capacity exceeded";
    a_growing_name: "tex", r"\def\a{xxxxxxxx\a}\csname\a", "capacity exceeded";
    names: "tex", r"\def\a{\advance\count1 1 \csname\the\count1\endcsname\a}\a", "hash size";
    groups: "tex", r"\def\a{\begingroup\a}\a", "grouping levels";
    tokens_after_a_group: "tex", r"\def\a{\aftergroup x\a}{\a}", "save size";
    a_growing_list: "tex", r"\def\a{\kern1pt\a}\hbox{\a}", "capacity exceeded";
    a_growing_word: "tex", r"\def\a{xxxxxxxx\a}\a", "capacity exceeded";
    a_growing_japanese_paragraph: "luatex", r"\def\a{字字字字字字字字\a}\a", "capacity exceeded";
    a_growing_formula: "tex", r"\def\a{xxxxxxxx\a}$\a", "capacity exceeded";
    a_growing_alignment: "tex", r"\def\a{x\cr\a}\halign{#\cr\a}", "capacity exceeded";
    a_doubling_list: "tex", r"\setbox0\hbox{x}\def\a{\setbox0\hbox{\unhcopy0\unhcopy0}\a}\a", "capacity exceeded";
    a_doubling_box: "tex", r"\def\a{\setbox0\hbox{\copy0\copy0}\a}\a", "capacity exceeded";
    boxes_in_boxes: "tex", r"\def\a{\setbox0\hbox{\box0}\a}\a", "box nesting";
    lines_in_lines: "tex", r"\def\a{\par\setbox0\lastbox\noindent\box0 \a}\vbox{x\a}", "box nesting";
    open_boxes: "luatex", r"\def\a{\hbox\bgroup\a}\a", "capacity exceeded";
    open_formulas: "tex", r"\def\a{x^\bgroup\a}$\a", "capacity exceeded";
    leaders: "tex", r"\def\a{\setbox0\hbox to1sp{\leaders\box0\hskip9pt\hss x}}\a\a\a\shipout\box0", "capacity exceeded";
    dead_cycles: "tex", r"\output={\unvbox255 \penalty-10000 }x\vfill\eject", "Output loop";
    lua_calls: "luatex", r"\directlua{local function f() return 1 + f() end f()}", "stack overflow";
    lua_strings: "luatex", r"\directlua{local s = 'x' while true do s = s .. s end}", "memory";
    lua_printing: "luatex", r"\directlua{local s = ('x'):rep(9999) while true do tex.print(s) end}", "error";
    a_growing_pattern: "luatex", r"\directlua{local p = lpeg.P'a' while true do p = p * 'b' end}", "too deeply";
    grammars_in_grammars: "luatex", r"\directlua{local a = {} a[1] = {a} lpeg.P(a)}", "contain itself";
    lua_and_tex_in_turn: "luatex", r"\def\a{\directlua{tex.sprint('\string\\a x')}}\a", "capacity exceeded";
}

#[test]
fn input_files() {
    assert_refused("tex", &[("doc.tex", b"\n\n\\input doc\n")], "", "text input levels");
}
