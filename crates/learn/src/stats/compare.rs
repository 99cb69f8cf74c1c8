//! Choosing the test for methods that were scored on the same splits, and saying why.

use serde::Serialize;

use super::{Repeated, Test, box_cox, corrected_t, dunn, friedman, mean, paired_t, shapiro_wilk, wilcoxon};

const ALPHA: f64 = 0.05;
const FEWEST_SPLITS: usize = 4;
/// At or below this, Greenhouse and Geisser's correction is taken, and above it Huynh and Feldt's.
const LOW_EPSILON: f64 = 0.75;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Comparison {
    pub test: &'static str,
    pub statistic: f64,
    pub p: f64,
    /// Sentences.
    pub reasons: Vec<String>,
    pub pairs: Vec<Pair>,
}

/// Each p is multiplied by the number of pairs (Bonferroni).
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Pair {
    pub methods: [usize; 2],
    /// The first one's mean less the second's.
    pub difference: f64,
    pub p: Option<f64>,
    /// By Nadeau and Bengio's t-test.
    pub corrected_p: Option<f64>,
}

impl Test {
    /// Such as "p = 0.012".
    pub fn p_in_words(p: f64) -> String {
        if p < 0.001 { "p < 0.001".into() } else { format!("p = {p:.3}") }
    }
}

fn less(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

fn looks_normal(values: &[f64], what: &str, reasons: &mut Vec<String>) -> bool {
    let found = shapiro_wilk(values);
    reasons.push(match found {
        Some(Test { statistic, p }) => {
            let verdict = if p >= ALPHA { "may be normal" } else { "are not normal" };
            format!("{what} {verdict} (Shapiro-Wilk W = {statistic:.3}, {}).", Test::p_in_words(p))
        }
        None => format!("{what} cannot be tested for normality."),
    });
    found.is_some_and(|test| test.p >= ALPHA)
}

fn of_two(a: &[f64], b: &[f64], reasons: &mut Vec<String>) -> Option<(&'static str, Test)> {
    let differences = less(a, b);
    if looks_normal(&differences, "The differences", reasons) {
        return Some(("Paired t-test", paired_t(&differences)?));
    }
    if let Some((power, both)) = box_cox(&[a, b].concat()) {
        let differences = less(&both[..a.len()], &both[a.len()..]);
        if looks_normal(&differences, &format!("After Box-Cox with a power of {power:.1}, they"), reasons) {
            return Some(("Paired t-test after Box-Cox", paired_t(&differences)?));
        }
    }
    Some(("Wilcoxon's signed ranks", wilcoxon(&differences)?))
}

/// `None` where the residuals call for ranks.
fn by_anova(methods: &[Vec<f64>], reasons: &mut Vec<String>) -> Option<(&'static str, Test)> {
    let anova = Repeated::new(methods).filter(|anova| looks_normal(&anova.residuals, "The residuals", reasons))?;
    let is_spherical = anova.mauchly.is_some_and(|test| test.p >= ALPHA);
    reasons.push(anova.mauchly.map_or("Sphericity cannot be tested, so it is not assumed.".into(), |test| {
        let verdict = if is_spherical { "may hold" } else { "does not hold" };
        format!("Sphericity {verdict} (Mauchly's W = {:.3}, {}).", test.statistic, Test::p_in_words(test.p))
    }));
    let (name, epsilon) = match anova.greenhouse_geisser {
        _ if is_spherical => ("Repeated-measures ANOVA", 1.0),
        epsilon @ ..=LOW_EPSILON => ("Repeated-measures ANOVA, Greenhouse-Geisser", epsilon),
        _ => ("Repeated-measures ANOVA, Huynh-Feldt", anova.huynh_feldt),
    };
    reasons.extend(
        (!is_spherical).then(|| format!("Greenhouse and Geisser's epsilon is {:.2}.", anova.greenhouse_geisser)),
    );
    Some((name, anova.test(epsilon)?))
}

/// `test_over_train` is the ratio of a split's two sizes. An error is a sentence that says why there is no test.
pub fn compare(methods: &[Vec<f64>], test_over_train: f64) -> Result<Comparison, &'static str> {
    if methods.len() < 2 {
        return Err("A test needs two methods or more.");
    } else if methods[0].len() < FEWEST_SPLITS {
        return Err("A test needs four splits or more.");
    }
    let (mut reasons, mut by_ranks) = (Vec::new(), false);
    let found = match methods {
        [a, b] => of_two(a, b, &mut reasons),
        _ => by_anova(methods, &mut reasons).or_else(|| {
            by_ranks = true;
            Some(("Friedman's test", friedman(methods)?))
        }),
    };
    let (test, Test { statistic, p }) =
        found.ok_or("The methods scored alike on every split, so there is nothing to test.")?;
    let count = methods.len() * (methods.len() - 1) / 2;
    if count > 1 {
        let each = if by_ranks { "Dunn's test" } else { "paired t-tests" };
        reasons.push(format!("Pairs are compared by {each}, with Bonferroni's correction for {count} of them."));
    }
    let pair = |[a, b]: [usize; 2]| {
        let (differences, corrected) = (less(&methods[a], &methods[b]), |test: Test| (test.p * count as f64).min(1.0));
        let own = if by_ranks { Some(dunn(methods, [a, b])) } else { paired_t(&differences) };
        Pair {
            methods: [a, b],
            difference: mean(&differences),
            p: if count == 1 { Some(p) } else { own.map(corrected) },
            corrected_p: corrected_t(&differences, test_over_train).map(corrected),
        }
    };
    let pairs = (0..methods.len()).flat_map(|a| (a + 1..methods.len()).map(move |b| [a, b])).map(pair).collect();
    Ok(Comparison { test, statistic, p, reasons, pairs })
}
