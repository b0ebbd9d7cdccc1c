//! A sparse, bit-sliced simulator that runs any circuit gate by gate.
//!
//! ```
//! use primeq_circuit::{Design, OrderFinding};
//! use primeq_simulator::Simulator;
//!
//! // 7 has order 4 modulo 15, so the outcomes are the multiples of 256/4.
//! let circuit = OrderFinding::new(&15u8.into(), &7u8.into(), 8, Design::default())?.circuit();
//! let counts = Simulator::new(1 << 30).sample(&circuit, 100, 1)?;
//! assert!(counts.keys().eq(&[0u8, 64, 128, 192].map(Into::into)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The state is a table of basis states with single-precision amplitudes. Runs of X, CX, CCX and SWAP go through a
//! SIMD kernel on all of rayon's threads; shots share the table and differ in amplitudes alone. Results depend on the
//! seed, and not on the number of threads.

mod amplitudes;
mod branch;
mod erasure;
mod evaluate;
mod feed;
mod fuse;
mod group;
mod kernel;
mod lanes;
mod machine;
mod matrix;
mod memory;
mod outcomes;
mod pairing;
mod permute;
mod product;
mod segment;
mod settle;
mod simd;
mod table;
mod tasks;

use std::collections::BTreeMap;

use num_bigint::BigUint;
use primeq_circuit::Circuit;

use branch::Chance;
use erasure::Erasures;
pub use evaluate::{Evaluation, evaluate};
use feed::feed;
use machine::Machine;
use memory::Memory;

/// Hears of each piece of work as it is done, from any thread.
pub type Progress<'a> = &'a (dyn Fn(u64) + Sync);

/// Why a simulation stopped.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The next step would pass the memory limit.
    #[error("the simulation needs at least {needed} bytes, and the limit is {limit}")]
    Memory {
        /// The bytes in use after that step. Later steps may need more.
        needed: u64,
        /// The limit.
        limit: u64,
    },
    /// The state would pass the simulator's limit on rows.
    #[error("the state has 2^32 basis states or more, which is past this simulator")]
    TooManyStates,
    /// [`evaluate`] met a block that does not take basis states to basis states in a way that it can follow.
    #[error("the gates do not take basis states to basis states")]
    NotArithmetic,
}

enum Stop {
    Error(Error),
    /// A guess was wrong: what looked like an erasure was none, or a block has gates that the kernel cannot run.
    Misfit,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Error(error)
    }
}

/// Runs circuits from the all-zero state. In an outcome, bit `i` is the circuit's bit `i`.
#[derive(Clone, Copy)]
pub struct Simulator<'a> {
    memory_limit: u64,
    progress: Progress<'a>,
}

impl<'a> Simulator<'a> {
    /// A simulator that stops before its state takes more than `memory_limit` bytes.
    pub fn new(memory_limit: u64) -> Simulator<'a> {
        Simulator { memory_limit, progress: &|_| {} }
    }

    /// Reports work in *state-gates*: a gate on one basis state.
    pub fn with_progress(self, progress: Progress<'a>) -> Simulator<'a> {
        Simulator { progress, ..self }
    }

    /// The number of shots that gave each outcome.
    pub fn sample(&self, circuit: &Circuit, shots: u32, seed: u64) -> Result<BTreeMap<BigUint, u64>, Error> {
        let weights = self.run(circuit, shots.into(), || Chance::seeded(seed))?;
        Ok(weights.into_iter().map(|(outcome, shots)| (outcome, shots as u64)).collect())
    }

    /// The probability of each outcome, to about six digits. It follows every history of measurements.
    pub fn probabilities(&self, circuit: &Circuit) -> Result<BTreeMap<BigUint, f64>, Error> {
        self.run(circuit, 1.0, || Chance::Law)
    }

    fn run(
        &self,
        circuit: &Circuit,
        weight: f64,
        chance: impl Fn() -> Chance + Sync,
    ) -> Result<BTreeMap<BigUint, f64>, Error> {
        if weight == 0.0 {
            return Ok(BTreeMap::new());
        }
        let attempt = |mut erasures: Erasures| {
            let memory = Memory::new(self.memory_limit);
            let mut machine = Machine::new(circuit.qubits(), weight, chance(), memory, self.progress)?;
            feed(circuit.root(), &mut erasures, &mut machine)?;
            machine.finish(&erasures.coins().collect::<Vec<_>>())
        };
        // On a thread of the pool, a parallel loop over a small table wakes no other thread and waits for none.
        let outcomes = rayon::scope(|_| match attempt(Erasures::new(circuit.qubits())) {
            Err(Stop::Misfit) => attempt(Erasures::disabled()),
            first => first,
        });
        outcomes.map_err(|stop| match stop {
            Stop::Error(error) => error,
            Stop::Misfit => unreachable!("the second attempt guesses nothing"),
        })
    }
}
