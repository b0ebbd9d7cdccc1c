//! What a file amounts to, once its experiments are read and added up.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::error::{Error, ErrorKind, Result};
use crate::{BitOrder, Experiment, Reader};

/// The most shots in a file. Counts up to here are exact as `f64`.
const MAX_SHOTS: f64 = 1e15;

/// How often each outcome came. Bit 0 of an outcome is bit 0 of its register.
#[derive(Clone, Debug, PartialEq)]
pub enum Tally {
    /// Shots by outcome, each at least 1.
    Counts(BTreeMap<BigUint, u64>),
    /// Shares by outcome. Error mitigation can make some negative, and the rarest may have been left out.
    Probabilities {
        /// The share of each outcome.
        shares: BTreeMap<BigUint, f64>,
        /// The number of shots behind them, if the file states it.
        shots: Option<u64>,
    },
}

/// The content of a results file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcomes {
    /// How often each outcome came.
    pub tally: Tally,
    /// The bits in an outcome.
    pub width: u32,
    /// The bit order in which the file was read.
    pub bit_order: BitOrder,
    /// What had to be assumed or was left out, for a person to read. Show these: a wrong assumption is otherwise silent.
    pub notes: Vec<String>,
}

/// One experiment's outcomes.
pub(crate) struct Reading {
    pub(crate) weights: BTreeMap<BigUint, f64>,
    pub(crate) width: usize,
    pub(crate) order: BitOrder,
    pub(crate) probabilities: bool,
    pub(crate) shots: Option<u64>,
}

/// Adds up the weights of each outcome. Sorting first spares a search of the map for each one.
pub(crate) fn by_outcome(mut weights: Vec<(BigUint, f64)>) -> BTreeMap<BigUint, f64> {
    weights.sort_by(|a, b| a.0.cmp(&b.0));
    weights.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
    weights.into_iter().collect()
}

impl Reader<'_> {
    pub(crate) fn combine(mut self, mut experiments: Vec<Experiment>) -> Result<Outcomes> {
        let found = experiments.len();
        if let Some(wanted) = self.hints.experiment {
            if !(1..=found).contains(&wanted) {
                return Err(Error::mismatch(format!(
                    "there is no experiment {wanted}; --experiment takes 1 to {found}"
                )));
            }
            experiments = vec![experiments.swap_remove(wanted - 1)];
        } else if found > 1 {
            self.note(format!("added up the file's {found} experiments; --experiment K reads one alone"));
        }
        let parts = experiments.len();
        let mut sum: Option<Reading> = None;
        for experiment in experiments {
            let reading = match experiment {
                Experiment::Table(table) => self.read_table(table)?,
                Experiment::Columns(columns) => self.read_columns(&columns)?,
            };
            let total = match sum {
                Some(sum) => add(sum, reading)?,
                None => reading,
            };
            self.check_distinct(total.weights.len())?;
            sum = Some(total);
        }
        let Reading { mut weights, width, order, probabilities, shots } =
            sum.expect("a scan finds an experiment or fails");
        weights.retain(|_, weight| *weight != 0.0);
        if weights.is_empty() {
            return Err(Error::new(ErrorKind::NoOutcomes, "the file holds no shots"));
        }
        let tally = if probabilities {
            weights.values_mut().for_each(|share| *share /= parts as f64);
            Tally::Probabilities { shares: weights, shots: shots.filter(|&shots| shots > 0) }
        } else if weights.values().sum::<f64>() > MAX_SHOTS {
            return Err(Error::new(ErrorKind::TooLarge, "the counts add up to more than the limit of 10^15 shots"));
        } else {
            Tally::Counts(weights.into_iter().map(|(outcome, count)| (outcome, count as u64)).collect())
        };
        Ok(Outcomes { tally, width: width as u32, bit_order: order, notes: self.notes })
    }
}

fn add(mut sum: Reading, next: Reading) -> Result<Reading> {
    if (sum.width, sum.probabilities) != (next.width, next.probabilities) {
        return Err(Error::ambiguous("the file's experiments differ in kind or width; choose one with --experiment K"));
    }
    for (outcome, weight) in next.weights {
        *sum.weights.entry(outcome).or_default() += weight;
    }
    sum.shots = sum.shots.zip(next.shots).map(|(a, b)| a.saturating_add(b));
    Ok(sum)
}
