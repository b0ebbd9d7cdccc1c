//! Classical histories, and how shots divide between them.

use num_bigint::BigUint;
use primeq_circuit::{Condition, Qubit};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Binomial, Distribution};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::matrix::{IDENTITY, Matrix};
use crate::memory::Budget;

/// Outcomes less likely than this are rounding error in single precision, and never happen.
const NEGLIGIBLE: f64 = 1e-10;
/// The bytes of a branch that holds nothing, and of the lists that a measurement makes of it.
const OVERHEAD: usize = 512;

/// The shots that have measured the same values so far.
#[derive(Clone, Default)]
pub(crate) struct Branch {
    /// A number of shots, or a probability.
    pub(crate) weight: f64,
    pub(crate) bits: BigUint,
    /// The values of the qubits that are measured and unused since. The table has 0 for them.
    pub(crate) measured: BigUint,
    /// One-qubit gates that are not yet applied, multiplied together.
    pub(crate) pending: FxHashMap<Qubit, Matrix>,
    /// The bytes that the budget has been charged for it.
    charged: usize,
}

impl Branch {
    pub(crate) fn new(weight: f64, budget: &mut Budget) -> Result<Branch, Error> {
        let mut branch = Branch { weight, ..Branch::default() };
        branch.charge(budget).map(|()| branch)
    }

    /// Charges the budget for what the branch has grown by.
    pub(crate) fn charge(&mut self, budget: &mut Budget) -> Result<(), Error> {
        // A number may have room for twice its bits.
        let numbers = (self.bits.bits() + self.measured.bits()) as usize / 4;
        let bytes = OVERHEAD + numbers + self.pending.capacity() * (size_of::<(Qubit, Matrix)>() + 16);
        budget.charge(bytes.saturating_sub(self.charged))?;
        self.charged = self.charged.max(bytes);
        Ok(())
    }

    pub(crate) fn copy(&self, budget: &mut Budget) -> Result<Branch, Error> {
        budget.charge(self.charged).map(|()| self.clone())
    }

    pub(crate) fn release(self, budget: &mut Budget) {
        budget.refund(self.charged);
    }

    pub(crate) fn meets(&self, condition: Option<Condition>) -> bool {
        condition.is_none_or(|condition| condition.holds(|bit| self.bits.bit(bit.0.into())))
    }

    pub(crate) fn take_pending(&mut self, qubit: Qubit) -> Matrix {
        self.pending.remove(&qubit).unwrap_or(IDENTITY)
    }
}

/// Divides a branch's weight between outcomes.
pub(crate) enum Chance {
    /// Whole shots, at random.
    Shots(Box<ChaCha8Rng>),
    /// Probability, exactly.
    Law,
}

impl Chance {
    pub(crate) fn seeded(seed: u64) -> Chance {
        Chance::Shots(Box::new(ChaCha8Rng::seed_from_u64(seed)))
    }

    /// The shares of two outcomes whose probabilities are in the ratio of `odds`.
    pub(crate) fn split(&mut self, weight: f64, odds: [f64; 2]) -> [f64; 2] {
        let probability = odds[0] / (odds[0] + odds[1]);
        let first = match self {
            _ if probability < NEGLIGIBLE => 0.0,
            _ if probability.is_nan() || probability > 1.0 - NEGLIGIBLE => weight,
            Chance::Shots(rng) => Binomial::new(weight as u64, probability).expect("a probability").sample(rng) as f64,
            Chance::Law => weight * probability,
        };
        [first, weight - first]
    }
}
