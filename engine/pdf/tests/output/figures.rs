//! Images of each kind, sound and damaged.

use rjtex_pdf::bounding_box_report;

use crate::{Draft, Pdf, data};

const IMAGE: &str = "page/0/Resources/XObject/0";

fn draft(bytes: &[u8]) -> Draft {
    Draft::new(&["pdf:image (figure)"]).file("figure", bytes)
}

fn entry(pdf: &Pdf, key: &str) -> String {
    pdf.show(&format!("{IMAGE}/{key}"))
}

fn samples(pdf: &Pdf, key: &str) -> Vec<u8> {
    pdf.get(&format!("{IMAGE}{key}")).unwrap().as_stream().unwrap().get_plain_content().unwrap()
}

fn png(color: png::ColorType, gamma: Option<f32>, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, (samples.len() / color.samples()) as u32, 1);
    encoder.set_color(color);
    gamma.into_iter().for_each(|gamma| encoder.set_source_gamma(png::ScaledFloat::new(gamma)));
    encoder.write_header().unwrap().write_image_data(samples).unwrap();
    bytes
}

#[test]
fn colours_keep_their_profile_or_gamma() {
    for (file, family) in [("wide-gamut.png", "/ICCBased"), ("wide-gamut.jpg", "/ICCBased"), ("linear.png", "/CalRGB")]
    {
        assert_eq!(entry(&draft(&data(file)).write(), "ColorSpace/0"), family);
    }
    assert_eq!(samples(&draft(&png(png::ColorType::Grayscale, Some(1.0), &[0, 64, 255])).write(), ""), [0, 136, 255]);
}

#[test]
fn an_old_version_has_no_transparency() {
    let pdf = draft(&png(png::ColorType::GrayscaleAlpha, None, &[0, 255, 0, 51, 0, 0])).words("-V 3").write();
    assert_eq!([samples(&pdf, ""), samples(&pdf, "/Mask")], [&[0, 204, 255][..], &[0b0010_0000]]);
    assert!(pdf.warnings.contains("the image figure is partly transparent"));
    draft(&data("plain.jp2")).words("-V 4").fails_with("JPEG 2000 needs PDF 1.5");
}

#[test]
fn bmp_and_jpeg_2000_are_measured_and_embedded() {
    for file in ["plain.bmp", "plain.jp2"] {
        let draft = draft(&data(file));
        assert!(
            bounding_box_report(draft.folder.library.finder(), "figure", 1, None, 0).unwrap().contains("Box: 0 0 ")
        );
        assert_eq!(entry(&draft.write(), "Subtype"), "/Image");
    }
}

#[test]
fn every_coding_of_a_bmp_file_gives_the_same_pixels() {
    let file = |height: i32, bits: i32, compression: i32, pixels: &[u8]| {
        let fields = [0, 0, 62, 40, 2, height, bits << 16 | 1, compression, 0, 0, 0, 2, 0, 0xFF_0000, 0xFF];
        [b"BM", fields.map(i32::to_le_bytes).as_flattened(), pixels].concat()
    };
    let (red, blue) = ([255, 0, 0], [0, 0, 255]);
    for bytes in [
        file(2, 1, 0, &[0xC0, 0, 0, 0, 0x40, 0, 0, 0]),
        file(-2, 4, 0, &[0x01, 0, 0, 0, 0x11, 0, 0, 0]),
        file(2, 8, 1, &[2, 1, 0, 0, 0, 2, 1, 0, 1, 1, 0, 1]),
        file(2, 4, 2, &[0, 3, 0x11, 0, 0, 0, 2, 0x01, 0, 1]),
        file(2, 16, 0, &[0x1F, 0, 0x1F, 0, 0, 0x7C, 0x1F, 0]),
        file(2, 24, 0, &[255, 0, 0, 255, 0, 0, 0, 0, 0, 0, 255, 255, 0, 0, 0, 0]),
    ] {
        assert_eq!(samples(&draft(&bytes).write(), ""), [red, blue, blue, blue].concat(), "{bytes:?}");
    }
}

#[test]
fn metapost_needs_no_ghostscript_for_its_labels() {
    let pdf = draft(&data("label.mps")).write();
    assert!(
        pdf.show(IMAGE).contains("0 0 m 60 30 l S") && pdf.show(IMAGE).contains("5 15 Td [(A"),
        "{}",
        pdf.show(IMAGE)
    );
    assert_eq!(entry(&pdf, "BBox"), "[0 -5 60 30]");
    draft(&[&data("label.mps")[..], b"{} exec"].concat()).fails_with("needs Ghostscript");
}

#[test]
fn a_file_that_is_cut_off_anywhere_fails_with() {
    for file in ["noise.jpg", "progressive.jpg", "restarts.jpg", "plain.bmp", "plain.jp2", "linear.png"] {
        let bytes = data(file);
        draft(&bytes).write();
        for tenths in 0..10 {
            draft(&bytes[..bytes.len() * tenths / 10]).fails_with("the image figure cannot be used");
        }
    }
}

#[test]
fn a_jpeg_file_that_has_lost_a_piece_fails_with() {
    for bytes in ["noise.jpg", "restarts.jpg"].map(data) {
        let end = bytes.len();
        draft(&[&bytes[..end - 100], &bytes[end - 2..]].concat()).fails_with("its pixels are damaged");
        draft(&[&bytes[..end - 200], &bytes[end - 100..]].concat()).fails_with("its pixels are damaged");
        draft(&bytes[..end - 100]).fails_with("it ends too early");
    }
    draft(b"GIF89a").fails_with("it is a GIF file");
}
