//! How irregular a signal is.

/// For each run of `m` samples, and of `m + 1`, how many others stay within `r` of it at every sample.
pub struct Matches {
    short: Vec<u32>,
    /// The signal's last short run has no long one.
    long: Vec<u32>,
    last: usize,
}

impl Matches {
    /// `None` if there are not two runs of `m + 1` samples.
    pub fn count(samples: &[f32], m: usize, r: f32) -> Option<Self> {
        let runs = samples.len().checked_sub(m).filter(|&long_runs| long_runs >= 2 && m > 0)? + 1;
        // In order of their first sample, the runs that can match one follow it directly.
        let mut order: Vec<usize> = (0..runs).collect();
        order.sort_unstable_by(|&a, &b| samples[a].total_cmp(&samples[b]));
        let at = |offset: usize| order.iter().map(|run| *samples.get(run + offset).unwrap_or(&f32::NAN)).collect();
        let columns: Vec<Vec<f32>> = (0..=m).map(at).collect();
        let (mut short, mut long, mut is_near, mut end) = (vec![0; runs], vec![0; runs], Vec::new(), 0);
        for run in 0..runs {
            end = end.max(run + 1);
            end += columns[0][end..].iter().take_while(|&&first| first - columns[0][run] <= r).count();
            is_near.clear();
            is_near.resize(end - run - 1, 1_u32);
            let narrow = |is_near: &mut [u32], column: &[f32]| {
                let (own, others) = (column[run], &column[run + 1..end]);
                is_near.iter_mut().zip(others).for_each(|(near, other)| *near &= u32::from((other - own).abs() <= r));
            };
            let add = |counts: &mut [u32], is_near: &[u32]| {
                counts[run] += is_near.iter().sum::<u32>();
                counts[run + 1..end].iter_mut().zip(is_near).for_each(|(count, near)| *count += near);
            };
            columns[1..m].iter().for_each(|column| narrow(&mut is_near, column));
            add(&mut short, &is_near);
            narrow(&mut is_near, &columns[m]);
            add(&mut long, &is_near);
        }
        Some(Self { short, long, last: order.iter().position(|&run| run == runs - 1)? })
    }

    /// Pincus 1991: each run also matches itself.
    pub fn approximate_entropy(&self) -> f64 {
        let phi = |counts: &[u32], runs: usize| {
            counts.iter().map(|&count| libm::log(f64::from(count + 1))).sum::<f64>() / runs as f64
                - libm::log(runs as f64)
        };
        phi(&self.short, self.short.len()) - phi(&self.long, self.short.len() - 1)
    }

    /// Richman and Moorman 2000. Where no long runs match it would be infinite, so one pair is taken to.
    pub fn sample_entropy(&self) -> f64 {
        let [short, long] = self.pairs();
        libm::log(short.max(1) as f64 / long.max(1) as f64)
    }

    /// How many pairs of runs match for `m` samples, and how many of those for one more.
    pub fn pairs(&self) -> [u64; 2] {
        let pairs = |counts: &[u32]| counts.iter().map(|&count| u64::from(count)).sum::<u64>() / 2;
        [pairs(&self.short) - u64::from(self.short[self.last]), pairs(&self.long)]
    }
}

/// The share of runs of `order` samples that have each ordering, with the orderings in dictionary order of their ranks.
/// Of two equal samples the later counts as higher.
pub fn ordinal_patterns(samples: &[f32], order: usize) -> Vec<f64> {
    let (mut shares, runs) = (vec![0.0; (1..=order).product()], samples.windows(order));
    let each = 1.0 / runs.len() as f64;
    for run in runs {
        let lower_later = |place: usize| run[place + 1..].iter().filter(|&&later| later < run[place]).count();
        shares[(0..order).fold(0, |code, place| code * (order - place) + lower_later(place))] += each;
    }
    shares
}

/// Bandt and Pompe 2002, from 0 to 1.
pub fn permutation_entropy(samples: &[f32], order: usize) -> f64 {
    let shares = ordinal_patterns(samples, order);
    let information = shares.iter().filter(|&&share| share > 0.0).map(|&share| -share * libm::log(share));
    information.sum::<f64>() / libm::log(shares.len() as f64)
}
