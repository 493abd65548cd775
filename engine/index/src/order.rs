//! The sort of the reference programs.
//!
//! It is not stable, and their comparisons have ties and even contradictions, as between a bold and a plain mention of one
//! page. To list those as they do, it must ask the same questions: a quicksort around the median of three, which leaves
//! short stretches to one pass of insertion.

use std::cmp::Ordering;

const SHORTEST_PARTED: usize = 4;
const SHORTEST_SAMPLED: usize = 6;

pub(crate) fn sort<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    part_all(items, &compare);
    let lesser = |least: usize, other: usize| if compare(&items[least], &items[other]).is_gt() { other } else { least };
    if let Some(least) = (0..items.len().min(SHORTEST_PARTED)).reduce(lesser) {
        items.swap(0, least);
    }
    for next in 1..items.len() {
        let greater = items[..next].iter().rev().take_while(|item| compare(item, &items[next]).is_gt()).count();
        items[next - greater..=next].rotate_right(1);
    }
}

fn part_all<T>(mut items: &mut [T], compare: &impl Fn(&T, &T) -> Ordering) {
    while items.len() >= SHORTEST_PARTED {
        let pivot = part(items, compare);
        let (below, rest) = items.split_at_mut(pivot);
        let mut sides = [below, &mut rest[1..]];
        sides.sort_by_key(|side| side.len());
        let [shorter, longer] = sides;
        part_all(shorter, compare);
        items = longer;
    }
}

/// Returns where the pivot has ended up.
fn part<T>(items: &mut [T], compare: &impl Fn(&T, &T) -> Ordering) -> usize {
    let (mut low, mut pivot, mut high) = (0, items.len() / 2, items.len() - 1);
    if items.len() >= SHORTEST_SAMPLED {
        let (less, more) = if compare(&items[low], &items[pivot]).is_gt() { (pivot, low) } else { (low, pivot) };
        let median = match compare(&items[more], &items[high]) {
            Ordering::Greater if compare(&items[less], &items[high]).is_lt() => high,
            Ordering::Greater => less,
            _ => more,
        };
        items.swap(pivot, median);
    }
    loop {
        low = (low..pivot).find(|&at| compare(&items[at], &items[pivot]).is_gt()).unwrap_or(pivot);
        high = (pivot + 1..=high).rfind(|&at| compare(&items[pivot], &items[at]).is_gt()).unwrap_or(pivot);
        items.swap(low, high);
        (low, pivot, high) = match (low < pivot, pivot < high) {
            (false, false) => return pivot,
            (true, true) => (low + 1, pivot, high - 1),
            (false, true) => (low + 1, high, high),
            (true, false) => (low, low, high - 1),
        };
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_sorts() {
        for length in 0..200_u32 {
            let mut numbers: Vec<u32> = (0..length).map(|number| number.wrapping_mul(2_654_435_761) % 37).collect();
            let mut expected = numbers.clone();
            expected.sort_unstable();
            super::sort(&mut numbers, u32::cmp);
            assert_eq!(numbers, expected);
        }
    }
}
