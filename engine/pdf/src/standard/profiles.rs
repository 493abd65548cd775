//! Two ICC profiles, computed here: sRGB, and a generic press that prints with the usual inks on coated paper.

type Triple = [f64; 3];

/// sRGB's primaries and white in XYZ, adapted to the light D50.
const PRIMARIES: [Triple; 3] = [[0.43607, 0.22249, 0.01392], [0.38515, 0.71687, 0.09708], [0.14307, 0.06061, 0.71410]];
const WHITE: Triple = [0.9642, 1.0, 0.8249];

/// How the solid inks and their overprints look in sRGB. The bits of an index are cyan, magenta and yellow.
const OVERPRINTS: [Triple; 8] = [
    [255.0, 255.0, 255.0],
    [255.0, 242.0, 0.0],
    [236.0, 0.0, 140.0],
    [237.0, 28.0, 36.0],
    [0.0, 174.0, 239.0],
    [0.0, 166.0, 81.0],
    [46.0, 49.0, 146.0],
    [54.0, 54.0, 57.0],
];
const BLACK: Triple = [35.0, 31.0, 32.0];

fn fixed(numbers: Triple) -> Vec<u8> {
    numbers.iter().flat_map(|number| ((number * 65536.0).round() as i32).to_be_bytes()).collect()
}

fn tagged(kind: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    [kind, &[0; 4][..], &parts.concat()].concat()
}

/// Each table is stored once, under all its names.
fn profile(class: &str, spaces: &str, description: &str, tables: Vec<(&str, Vec<u8>)>) -> Vec<u8> {
    let length = (description.len() as u32 + 1).to_be_bytes();
    let mut all = vec![
        ("desc", tagged(b"desc", &[&length, description.as_bytes(), &[0; 79]])),
        ("cprt", tagged(b"text", &[b"No copyright\0"])),
        ("wtpt", tagged(b"XYZ ", &[&fixed(WHITE)])),
    ];
    all.extend(tables);
    let count = all.iter().map(|(names, _)| names.split(' ').count()).sum::<usize>();
    let (start, mut directory, mut data) = (132 + 12 * count, Vec::new(), Vec::new());
    for (names, table) in all {
        let place = [start + data.len(), table.len()].map(|number| (number as u32).to_be_bytes()).concat();
        names.split(' ').for_each(|name| directory.extend([name.as_bytes(), &place].concat()));
        data.extend(table);
        data.resize(data.len().next_multiple_of(4), 0);
    }
    let (size, version, date) = (((start + data.len()) as u32).to_be_bytes(), [2, 0x10, 0, 0], [7, 208, 0, 1, 0, 1]);
    let header: [&[u8]; 11] = [
        &size,
        &[0; 4],
        &version,
        class.as_bytes(),
        spaces.as_bytes(),
        &date,
        &[0; 6],
        b"acsp",
        &[0; 28],
        &fixed(WHITE),
        &[0; 48],
    ];
    [&header.concat(), &(count as u32).to_be_bytes()[..], &directory, &data].concat()
}

fn linear(level: f64) -> f64 {
    if level <= 0.04045 { level / 12.92 } else { ((level + 0.055) / 1.055).powf(2.4) }
}

pub(super) fn srgb() -> Vec<u8> {
    let level = |step: u16| ((linear(f64::from(step) / 255.0) * 65535.0).round() as u16).to_be_bytes();
    let curve = tagged(b"curv", &[&256u32.to_be_bytes(), &Vec::from_iter((0..256).flat_map(level))]);
    let primaries = ["rXYZ", "gXYZ", "bXYZ"].into_iter().zip(PRIMARIES.map(|light| tagged(b"XYZ ", &[&fixed(light)])));
    profile("mntr", "RGB XYZ ", "sRGB IEC61966-2.1", primaries.chain([("rTRC gTRC bTRC", curve)]).collect())
}

/// The look of four inks in L*a*b*, in the bytes of a table.
fn look([cyan, magenta, yellow, black]: [f64; 4]) -> Triple {
    let share = |index: usize| -> f64 {
        [(4, cyan), (2, magenta), (1, yellow)]
            .map(|(bit, ink)| if index & bit == 0 { 1.0 - ink } else { ink })
            .iter()
            .product()
    };
    let lights = [0, 1, 2].map(|light| {
        let mixed: f64 = (0..8).map(|index| share(index) * OVERPRINTS[index][light] / 255.0).sum();
        linear(mixed * (1.0 - black * (1.0 - BLACK[light] / 255.0)))
    });
    let [x, y, z] = [0, 1, 2].map(|axis| {
        let ratio = (0..3).map(|light| lights[light] * PRIMARIES[light][axis]).sum::<f64>() / WHITE[axis];
        if ratio > 216.0 / 24389.0 { ratio.cbrt() } else { (24389.0 / 27.0 * ratio + 16.0) / 116.0 }
    });
    [(116.0 * y - 16.0) * 2.55, 500.0 * (x - y) + 128.0, 200.0 * (y - z) + 128.0]
}

/// All points with coordinates from 0 to 1 in `size` steps, the first changing slowest.
fn grid<const N: usize>(size: u8) -> impl Iterator<Item = [f64; N]> {
    let size = u32::from(size);
    let coordinate = move |index: u32, axis: usize| f64::from(index / size.pow((N - 1 - axis) as u32) % size);
    (0..size.pow(N as u32)).map(move |index| std::array::from_fn(|axis| coordinate(index, axis) / f64::from(size - 1)))
}

fn table<const IN: usize, const OUT: usize>(size: u8, value: impl Fn([f64; IN]) -> [f64; OUT]) -> Vec<u8> {
    let identity = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(fixed).concat();
    let (ramp, values) = (Vec::from_iter(0..=u8::MAX), grid(size).flat_map(value).map(|value| value.round() as u8));
    tagged(
        b"mft1",
        &[&[IN as u8, OUT as u8, size, 0], &identity, &ramp.repeat(IN), &Vec::from_iter(values), &ramp.repeat(OUT)],
    )
}

/// Of class `scnr` it only says how inks look. Of class `prtr` it also says which inks to take for a colour.
pub(super) fn press(class: &str) -> Vec<u8> {
    let mut tables = vec![("A2B0 A2B1 A2B2", table(7, look))];
    if class == "prtr" {
        // Black takes the place of equal parts of the other inks, which keeps their total below 300%.
        let mixes = grid::<4>(11).filter(|inks| inks[..3].contains(&0.0));
        let mixes = Vec::from_iter(mixes.map(|inks| (inks, look(inks))));
        let nearest = |wanted: Triple| {
            let distance = |look: &Triple| (0..3).map(|axis| (look[axis] - 255.0 * wanted[axis]).powi(2)).sum::<f64>();
            let distances = mixes.iter().map(|(inks, look)| (*inks, distance(look)));
            distances.min_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or_default()
        };
        tables.push(("B2A0 B2A1 B2A2", table(13, |wanted| nearest(wanted).0.map(|ink| 255.0 * ink))));
        tables.push(("gamt", table(9, |wanted| [if nearest(wanted).1 > 225.0 { 255.0 } else { 0.0 }])));
    }
    profile(class, "CMYKLab ", "Generic CMYK press, coated paper", tables)
}
