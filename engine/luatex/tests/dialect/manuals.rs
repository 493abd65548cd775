//! The expected values follow from the text of the manuals of 2012 and 2013, and of pTeX's description of its JFM files.

use crate::job::{jfm, said};

fn hanging() -> Vec<u8> {
    jfm("[0] = {}, [1] = { chars = { '。' }, kern = { [9] = -0.5, [2] = 0.1 }, glue = { [3] = { 0.2, 0, 0 } } },
         [2] = { chars = { 'ア' } }, [3] = { chars = { 'イ' } }, [9] = { chars = { 'lineend' } }")
}

#[test]
fn the_kern_of_lineend_cancels_out_within_a_line() {
    let document = r"\use hanging \width{あ。あ}\width{あ。イ}\width{あ。ア}\width{あ。\kern1pt}\width{あ。}";
    let widths = said(document, &[("jfm-hanging.lua", &hanging())]);
    assert_eq!(widths, ["30.0pt", "32.0pt", "31.0pt", "21.0pt", "20.0pt"]);
}

#[test]
fn the_kern_of_lineend_stays_at_a_break_and_at_the_end_of_a_paragraph() {
    let document = r"\use hanging \hsize=25pt \parfillskip=0pt \hbadness=10000
        \setbox2\vbox{\noindent ああ。ああ。\par \global\setbox3\lastbox \unskip\unpenalty \global\setbox1\lastbox}
        \width{\unhbox1}\width{\unhbox3}";
    assert_eq!(said(document, &[("jfm-hanging.lua", &hanging())]), ["25.0pt", "25.0pt"]);
}

#[test]
fn diffmet_gives_the_space_between_different_metrics() {
    let file = jfm("[0] = {}, [1] = { chars = { '）' }, glue = { [9] = { 0.4, 0, 0 } } }, [2] = { chars = { '（' } },
                    [9] = { chars = { 'diffmet' }, glue = { [2] = { 0.1, 0, 0 } } }");
    let document = r"\use d \jfont\g=psft:Ryumin-Light:jfm=d at 20pt
        \width{）（}\width{）\g あ}\width{あ\g（}
        \def\both#1 {\ltjsetparameter{differentjfm=#1}\width{）\g（}}\both average \both large \both small \both both ";
    let expected = ["20.0pt", "34.0pt", "32.0pt", "33.0pt", "34.0pt", "32.0pt", "36.0pt"];
    assert_eq!(said(document, &[("jfm-d.lua", &file)]), expected);
}

#[test]
fn a_ratio_by_position_runs_from_minus_one_to_one() {
    // The left JFM asks for 5pt and the right for 10pt, and pleft gives (1 - d)/2 of one and (1 + d)/2 of the other.
    let file = jfm(
        "[0] = { glue = { [1] = { 0.5, 0, 0, 0, -1 }, [2] = { 0.5, 0, 0, 1, 0.5 } }, kern = { [3] = { 0.5, 1 } } },
                    [1] = { chars = { 'ア' } }, [2] = { chars = { 'イ' } }, [3] = { chars = { 'ウ' } }",
    );
    let document = r"\use p \jfont\g=psft:Ryumin-Light:jfm=p at 20pt \ltjsetparameter{differentjfm=pleft}
        \width{あ\g ア}\width{あ\g イ}\width{あ\g ウ}";
    assert_eq!(said(document, &[("jfm-p.lua", &file)]), ["35.0pt", "38.75pt", "40.0pt"]);
}

#[test]
fn the_font_callback_has_its_old_name_too() {
    let document = r"\directlua{
          luatexbase.add_to_callback('luatexja.define_font', function(info, number)
            texio.write_nl('log', '>>' .. info.size .. ' ' .. info.var .. ' ' .. math.type(info.jfm + number))
            info.opener = 0x3042
            return info
          end, 'mark')
          luatexbase.add_to_callback('luatexja.find_char_class', function(class, info, char)
            return char == info.opener and 1 or class
          end, 'open')}
        \use ujis;jfmvar=x \width{あ}\width{い}";
    assert_eq!(said(document, &[]), ["655360 x integer", "5.0pt", "10.0pt"]);
}

/// Class 1 holds `code` and is half as wide as class 0, which has a glue of a quarter before it and a kern of an eighth
/// before itself. Class 0's program is reached through a relocation, and skips a step.
fn binary_jfm(code: u32) -> Vec<u8> {
    let fix = |ems: f64| ((ems * f64::from(1 << 20)) as i32).to_be_bytes();
    let [_, high, middle, low] = code.to_be_bytes();
    let tables: [&[[u8; 4]]; 11] = [
        &[[0; 4], fix(10.0)],
        &[[0; 4], [middle, low, high, 1]],
        &[[1, 0x11, 1, 0], [2, 0x11, 0, 0]],
        &[fix(0.0), fix(1.0), fix(0.5)],
        &[fix(0.0), fix(0.75)],
        &[fix(0.0), fix(0.25)],
        &[fix(0.0)],
        &[[254, 0, 0, 1], [1, 1, 0, 0], [128, 0, 0, 0], [128, 0, 128, 0]],
        &[fix(0.125)],
        &[fix(0.25), fix(0.0), fix(0.0)],
        &[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.5, 0.0, 0.0].map(fix),
    ];
    let words = 7 + tables.iter().map(|table| table.len()).sum::<usize>();
    let sizes = [11, 2, words, 2, 0, 1].into_iter().chain(tables[3..].iter().map(|table| table.len()));
    sizes.flat_map(|size| (size as u16).to_be_bytes()).chain(tables.concat().into_iter().flatten()).collect()
}

#[test]
fn binary_jfms_load_with_jis_or_unicode_codes() {
    for (code, character) in [(0x2156, '「'), (0x300C, '「'), (0x20B9F, '𠮟')] {
        let document = format!(
            r"\use old \ltjsetparameter{{xkanjiskip=\maxdimen}}\width{{あ{character}}}\width{{ああ}}\say{{\the\ht0}}
              \width{{あ$ $}}"
        );
        assert_eq!(said(&document, &[("old.tfm", &binary_jfm(code))]), ["17.5pt", "21.25pt", "7.5pt", "11.25pt"]);
    }
}
