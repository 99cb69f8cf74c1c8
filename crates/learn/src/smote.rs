//! SMOTE (Chawla and others, 2002): more rows of the rare classes, each on the line between two neighbours.

use crate::{Labels, Random, Rows};

const NEIGHBOURS: usize = 5;

/// The rows and their classes, followed by new ones until every class that has any is as large as the largest.
pub fn smote(rows: &Rows, labels: Labels, random: &mut Random) -> (Rows, Vec<usize>) {
    let (largest, mut classes) = (labels.counts().into_iter().fold(0.0, f64::max) as usize, labels.of_rows.to_vec());
    let mut made: Vec<Vec<f32>> = Vec::new();
    for class in 0..labels.classes {
        let mut own: Vec<&[f32]> =
            rows.iter().zip(labels.of_rows).filter(|(_, own)| **own == class).map(|(row, _)| row).collect();
        random.shuffle(&mut own);
        let wanted = largest - own.len();
        for (place, row) in own.iter().enumerate().take(wanted) {
            let distance = |other: &&[f32]| other.iter().zip(*row).map(|(a, b)| (a - b) * (a - b)).sum::<f32>();
            let mut near: Vec<(f32, usize)> =
                own.iter().map(distance).zip(0..).filter(|(_, other)| *other != place || own.len() == 1).collect();
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            for _ in (place..wanted).step_by(own.len()) {
                let (other, share) =
                    (own[random.pick(&near[..near.len().min(NEIGHBOURS)]).1], random.uniform(0.0, 1.0));
                made.push(row.iter().zip(other).map(|(from, to)| from + share * (to - from)).collect());
                classes.push(class);
            }
        }
    }
    (rows.iter().chain(made.iter().map(Vec::as_slice)).collect(), classes)
}
