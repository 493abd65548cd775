//! TFM and JFM files, built here word by word.

use rjtex_arith::Scaled;
use rjtex_fonts::{Extensible, Face, FontError, GlueKern, JfmDirection, LigKern, SizeRequest};

type Word = [u8; 4];

const ZERO: Word = [0; 4];
const HALF: Word = [0, 8, 0, 0];
const ONE: Word = [0, 16, 0, 0];
const MINUS_A_THIRD: Word = [255, 250, 170, 171];

/// A file designed at ten points whose widths are 0, ½ and 1.
#[derive(Clone, Default)]
struct File {
    jfm_id: Option<u16>,
    classes: Vec<Word>,
    characters: Vec<Word>,
    steps: Vec<Word>,
    kerns: Vec<Word>,
    recipes: Vec<Word>,
    parameters: Vec<Word>,
}

impl File {
    fn bytes(&self) -> Vec<u8> {
        let (header, widths) = ([[1, 2, 3, 4], [0, 160, 0, 0]], [ZERO, HALF, ONE]);
        let tables: [&[Word]; 8] =
            [&widths, &[ZERO], &[ZERO], &[ZERO], &self.steps, &self.kerns, &self.recipes, &self.parameters];
        let body = [&header[..], &self.classes, &self.characters, &tables.concat()].concat();
        let prefix = self.jfm_id.map_or(vec![], |id| vec![id.into(), self.classes.len()]);
        let lengths = [prefix.len() / 2 + 6 + body.len(), 2, 0, self.characters.len() - 1];
        let halves = prefix.into_iter().chain(lengths).chain(tables.map(<[Word]>::len));
        halves.flat_map(|half| (half as u16).to_be_bytes()).chain(body.concat()).collect()
    }

    fn load(&self, size: SizeRequest) -> Result<Face, FontError> {
        Face::from_tfm("", "test", &self.bytes(), size)
    }
}

fn tfm() -> File {
    File {
        characters: vec![[1, 0, 1, 1], [2, 0, 2, 2], [2, 0, 3, 0], ZERO],
        steps: vec![[255, 9, 0, 0], [1, 1, 7, 2], [0, 0, 0, 0], [0, 9, 128, 0], [128, 2, 4, 1], [255, 0, 0, 2]],
        kerns: vec![MINUS_A_THIRD],
        recipes: vec![[1, 0, 0, 2]],
        parameters: vec![[0, 4, 0, 0], HALF],
        ..File::default()
    }
}

fn jfm() -> File {
    File {
        jfm_id: Some(9),
        classes: vec![ZERO, [0x30, 0x01, 0, 1], [0x0B, 0x9F, 2, 2]],
        characters: vec![[2, 0, 0, 0], [1, 0, 1, 0], [2, 0, 0, 0]],
        steps: vec![[200, 0, 0, 1], [1, 0, 0, 1], [128, 1, 128, 0], [128, 2, 128, 0]],
        kerns: vec![HALF],
        recipes: vec![ZERO, ZERO, ZERO, HALF, ZERO, ONE],
        ..File::default()
    }
}

#[test]
fn programs_follow_skips_and_boundaries() {
    let face = tfm().load(SizeRequest::Design).unwrap();
    let font = face.tfm().unwrap();
    let ligature = |code, keeps, skip| Some(LigKern::Ligature { code, keep_left: keeps, keep_right: keeps, skip });
    assert_eq!(font.lig_kern(Some(0), 1), ligature(2, true, 1));
    assert_eq!(font.lig_kern(Some(0), 0), None);
    assert_eq!(font.lig_kern(Some(0), 2), ligature(1, false, 0));
    assert_eq!(font.lig_kern(Some(0), 9), Some(LigKern::Kern(Scaled(-218_454))));
    assert_eq!((font.boundary_char(), font.lig_kern(None, 0)), (Some(9), ligature(0, false, 0)));
    assert_eq!((font.next_larger(1), font.char_range()), (Some(2), 0..=3));
    assert_eq!(font.extensible(2), Some(Extensible { top: Some(1), middle: None, bottom: None, repeated: 2 }));
    assert_eq!((face.metrics(3), face.metrics(256), face.checksum), (None, None, 0x0102_0304));
}

#[test]
fn sizes_scale_all_but_the_slant() {
    let face = tfm().load(SizeRequest::Scaled(1200)).unwrap();
    assert_eq!(face.parameters()[..3], [Scaled(16384), Scaled::points(6), Scaled::ZERO]);
    // TeX drops the low bits of a size of 128pt or more.
    let huge = tfm().load(SizeRequest::At(Scaled((1 << 27) - 1))).unwrap();
    assert_eq!(huge.metrics(1).unwrap().width, Scaled((1 << 27) - 16));
    assert!(matches!(tfm().load(SizeRequest::At(Scaled(1 << 27))), Err(FontError::TooLarge { .. })));
}

#[test]
fn what_tex_rejects_is_damaged() {
    let changes: [fn(&mut File); 7] = [
        |file| file.characters[0][0] = 3,
        |file| file.characters[2] = [2, 0, 2, 1],
        |file| file.steps[1][3] = 3,
        |file| file.steps[1][0] = 4,
        |file| file.steps[3][3] = 1,
        |file| file.recipes[0][3] = 3,
        |file| file.parameters[1][0] = 1,
    ];
    for (index, change) in changes.iter().enumerate() {
        let mut file = tfm();
        change(&mut file);
        assert!(matches!(file.load(SizeRequest::Design), Err(FontError::Damaged { .. })), "{index}");
    }
    let bytes = tfm().bytes();
    assert!((0..bytes.len()).all(|length| Face::from_tfm("", "test", &bytes[..length], SizeRequest::Design).is_err()));
}

#[test]
fn jfm_has_long_codes_relocation_and_skips() {
    let face = jfm().load(SizeRequest::Design).unwrap();
    let font = face.jfm().unwrap();
    assert_eq!(font.direction(), JfmDirection::Tate);
    assert_eq!([0x3001, 0x2_0B9F, 0x0B9F, 0x3002].map(|code| font.class_of(code)), [1, 2, 0, 0]);
    assert_eq!(face.metrics(0x3001).unwrap().width, Scaled::points(5));
    let glue = GlueKern::Glue { width: Scaled::points(5), stretch: Scaled::ZERO, shrink: Scaled::points(10) };
    assert_eq!(font.spacing_after(1).collect::<Vec<_>>(), [(0, glue), (2, GlueKern::Kern(Scaled::points(5)))]);
}

#[test]
fn a_mutated_file_is_refused_or_answers_every_question() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut refused = 0;
    for round in 0..4000 {
        let mut bytes = if round % 2 == 0 { tfm() } else { jfm() }.bytes();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            bytes[at] = if random.bool() { random.u8(..) } else { random.u8(..4) };
        }
        let Ok(face) = Face::from_tfm("", "test", &bytes, SizeRequest::Design) else {
            refused += 1;
            continue;
        };
        for (left, right) in (0..5).flat_map(|left| (0..10).map(move |right| (left, right))) {
            if let Some(LigKern::Ligature { code, .. }) = face.tfm().and_then(|font| font.lig_kern(Some(left), right)) {
                assert!(face.metrics(code.into()).is_some());
            }
        }
        if let Some(font) = face.jfm() {
            assert!(font.members().all(|(code, _)| face.metrics(code).is_some()));
        }
    }
    assert!((1000..3900).contains(&refused), "{refused}");
}
