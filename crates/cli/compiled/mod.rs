//! From numbers and options to an optimised circuit.

mod file;
mod size;
mod warnings;

use std::sync::OnceLock;

use anyhow::Result;
use num_bigint::BigUint;
use primeq_circuit::{Circuit, Cost, OrderFinding};

use crate::header::Header;
use crate::options::{Basis, CircuitOptions, Level};

/// Optimises a circuit. With `from_zero` the result need only be right for the all-zero input.
pub(crate) fn optimize(circuit: &Circuit, level: Level, basis: Basis, from_zero: bool) -> Circuit {
    let mut options = primeq_optimizer::Options::default();
    (options.level, options.basis, options.from_zero) = (level.into(), basis.into(), from_zero);
    primeq_optimizer::optimize(circuit, options)
}

/// An order-finding circuit. Its gates are worked out as they are walked.
pub(crate) struct Compiled {
    pub(crate) header: Header,
    pub(crate) options: CircuitOptions,
    pub(crate) basis: Basis,
    pub(crate) plan: OrderFinding,
    /// The gates that are written and simulated.
    pub(crate) circuit: Circuit,
    /// The same at `-O1` or below, where it is still a tree that can be sized without being walked.
    pub(crate) tree: Circuit,
    cost: OnceLock<Cost>,
}

impl Compiled {
    /// The exponent has the bits that the options give, or else those that order finding needs.
    pub(crate) fn new(modulus: &BigUint, base: &BigUint, options: CircuitOptions, basis: Basis) -> Result<Compiled> {
        let exponent_bits = options.exponent_bits.unwrap_or_else(|| primeq_primality::exponent_bits(modulus, base));
        let plan = OrderFinding::new(modulus, base, exponent_bits, options.design())?;
        let tree = optimize(&plan.circuit(), options.level.min(Level::O1), basis, true);
        let circuit = if options.level > Level::O1 {
            optimize(&plan.circuit(), options.level, basis, true)
        } else {
            tree.clone()
        };
        let header = Header { modulus: modulus.clone(), base: base.clone(), exponent_bits };
        Ok(Compiled { header, options, basis, plan, circuit, tree, cost: OnceLock::new() })
    }

    /// The tree's cost, quickly. Its Toffolis are exact.
    pub(crate) fn rough_cost(&self) -> &Cost {
        self.cost.get_or_init(|| Cost::sampled(self.tree.root()))
    }
}
