//! Finds linear relations among columns of numbers, by elimination modulo a prime.

const PRIME: i64 = (1 << 31) - 1;
const LARGEST_FACTOR: i64 = 10_000;
const LARGEST_DENOMINATOR: i64 = 12;

/// For each column that depends on the earlier ones, factors that make the columns sum to zero.
pub(super) fn relations(columns: &[Vec<i64>]) -> Vec<Vec<i64>> {
    let mut basis: Vec<(usize, Vec<i64>)> = Vec::new();
    let mut found = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        // The values, and then the combination of columns that gives them.
        let mut row: Vec<_> = column.iter().map(|it| it.rem_euclid(PRIME)).collect();
        row.extend((0..columns.len()).map(|it| i64::from(it == index)));
        for (pivot, earlier) in &basis {
            let factor = row[*pivot];
            for (value, other) in row.iter_mut().zip(earlier) {
                *value = (*value - factor * other).rem_euclid(PRIME);
            }
        }
        match row[..column.len()].iter().position(|&it| it != 0) {
            Some(pivot) => {
                let scale = inverse(row[pivot]);
                basis.push((pivot, row.iter().map(|it| it * scale % PRIME).collect()));
            }
            None => found.extend(small_multiple(&row[column.len()..][..=index])),
        }
    }
    found
}

fn small_multiple(residues: &[i64]) -> Option<Vec<i64>> {
    let signed = |it: i64| if it > PRIME / 2 { it - PRIME } else { it };
    (1..=LARGEST_DENOMINATOR)
        .map(|by| residues.iter().map(|it| signed(it * by % PRIME)).collect::<Vec<_>>())
        .find(|factors| factors.iter().all(|it| it.abs() <= LARGEST_FACTOR))
}

/// By Fermat's little theorem.
fn inverse(value: i64) -> i64 {
    (0..31).rev().fold(1, |power, bit| {
        let square = power * power % PRIME;
        if (PRIME - 2) >> bit & 1 == 1 { square * value % PRIME } else { square }
    })
}
