//! A circuit's size in a few words.

use std::fmt;

use super::Compiled;
use crate::options::Level;
use crate::units::{self, grouped};

pub(crate) struct CircuitSize {
    pub(crate) qubits: u32,
    pub(crate) toffoli: u128,
    pub(crate) gates: u128,
    gates_estimated: bool,
    /// The level is higher, but its gates cannot be counted without being optimised.
    counted_at_o1: bool,
}

impl Compiled {
    /// The circuit's size, for a sentence.
    pub(crate) fn size(&self) -> CircuitSize {
        let cost = self.rough_cost();
        CircuitSize {
            qubits: self.circuit.qubits(),
            toffoli: cost.counts.toffoli(),
            gates: cost.counts.total(),
            gates_estimated: !cost.estimated.is_empty(),
            counted_at_o1: self.options.level > Level::O1,
        }
    }
}

impl CircuitSize {
    /// The JSON keys of the figures that are not exact.
    pub(crate) fn estimated(&self) -> Vec<&'static str> {
        let figures = [("toffoli", self.counted_at_o1), ("total", self.counted_at_o1 || self.gates_estimated)];
        figures.into_iter().filter_map(|(key, estimated)| estimated.then_some(key)).collect()
    }
}

impl fmt::Display for CircuitSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gates =
            if self.gates_estimated { format!("about {}", units::rounded(self.gates)) } else { grouped(self.gates) };
        write!(f, "{} qubits, {gates} gates", grouped(self.qubits))?;
        match self.toffoli {
            0 => {}
            1 => f.write_str(" of which 1 is a Toffoli")?,
            count => write!(f, " of which {} are Toffolis", grouped(count))?,
        }
        if self.counted_at_o1 { f.write_str(", counted at -O1") } else { Ok(()) }
    }
}
