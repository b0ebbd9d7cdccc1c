//! Finds a one-qubit gate that takes a qubit out of superposition.
//!
//! A lowered Toffoli or CX puts its target into superposition, and the gate that ends this may come much later: it is
//! merged with the start of the qubit's next use. Meanwhile each such qubit doubles the table. The state itself shows
//! which gate would end it, so that gate can be applied early, and its inverse left pending.

use std::f64::consts::GOLDEN_RATIO;

use num_complex::{Complex32, Complex64};
use primeq_circuit::Qubit;

use crate::group::Group;
use crate::matrix::Matrix;

/// The rows that a guess rests on. A wrong guess costs time, and changes no result.
const SAMPLES: usize = 16;
/// The share of a pair's probability that counts as none.
const TOLERANCE: f64 = 1e-8;

/// What a sample of the rows shows of a qubit.
pub(crate) enum Finding {
    /// It is a function of the others.
    Settled,
    /// It would be after this gate.
    SettledBy(Matrix),
    Unsettled,
}

pub(crate) fn examine(group: &Group, qubit: Qubit) -> Finding {
    let Group { table, amplitudes, branches } = group;
    let (mut gate, mut paired) = (None, false);
    for sample in 0..SAMPLES.min(table.rows) {
        // Steps of the golden ratio fall on no pattern in the rows.
        let row = ((sample as f64 * GOLDEN_RATIO).fract() * table.rows as f64) as usize;
        let partner = table.partner(row, qubit);
        paired |= partner.is_some();
        // In the other branches the row may hold only rounding error.
        let weight = |branch| amplitudes.get(row, branch).norm_sqr();
        let heaviest = (0..branches.len()).max_by(|&a, &b| weight(a).total_cmp(&weight(b))).unwrap_or(0);
        let amplitude = |row: Option<usize>| row.map_or(Complex64::ZERO, |row| widen(amplitudes.get(row, heaviest)));
        let [a, b] = if table.get(row, qubit) { [partner, Some(row)] } else { [Some(row), partner] }.map(amplitude);
        let norm = a.norm_sqr() + b.norm_sqr();
        if norm > 0.0 {
            let to_zero = || [[a.conj(), b.conj()], [-b, a]].map(|row| row.map(|entry| entry / norm.sqrt()));
            if gate.get_or_insert_with(to_zero).iter().all(|[x, y]| (x * a + y * b).norm_sqr() > TOLERANCE * norm) {
                return Finding::Unsettled;
            }
        }
    }
    gate.filter(|_| paired).map_or(Finding::Settled, Finding::SettledBy)
}

fn widen(value: Complex32) -> Complex64 {
    Complex64::new(value.re.into(), value.im.into())
}
