//! One-qubit gates as 2×2 matrices.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;
use primeq_circuit::{Angle, Gate};

/// `matrix[to][from]`.
pub(crate) type Matrix = [[Complex64; 2]; 2];

const ZERO: Complex64 = Complex64::ZERO;
const ONE: Complex64 = Complex64::ONE;
pub(crate) const IDENTITY: Matrix = [[ONE, ZERO], [ZERO, ONE]];

pub(crate) fn phase(angle: Angle) -> Complex64 {
    Complex64::cis(angle.radians())
}

/// `second` after `first`.
pub(crate) fn product(second: &Matrix, first: &Matrix) -> Matrix {
    second.map(|row| [0, 1].map(|from| row[0] * first[0][from] + row[1] * first[1][from]))
}

pub(crate) fn inverse(unitary: &Matrix) -> Matrix {
    [0, 1].map(|to| [0, 1].map(|from| unitary[from][to].conj()))
}

/// The matrix of a one-qubit gate, up to a global phase. A controlled gate gives what it does to its target.
pub(crate) fn of(gate: &Gate) -> Option<Matrix> {
    let diagonal = |angle| [[ONE, ZERO], [ZERO, phase(angle)]];
    let half = |angle: Angle| (angle.radians() / 2.0).sin_cos();
    let ry = |(sin, cos): (f64, f64)| [[cos, -sin], [sin, cos]].map(|row| row.map(Complex64::from));
    let rx = |(sin, cos): (f64, f64)| [[cos.into(), -Complex64::I * sin], [-Complex64::I * sin, cos.into()]];
    Some(match *gate {
        Gate::X(_) | Gate::Cx(..) | Gate::Ccx(..) => [[ZERO, ONE], [ONE, ZERO]],
        Gate::Y(_) => [[ZERO, -Complex64::I], [Complex64::I, ZERO]],
        Gate::H(_) => [[ONE, ONE], [ONE, -ONE]].map(|row| row.map(|entry| entry * FRAC_1_SQRT_2)),
        Gate::Sx(_) => rx(half(Angle::QUARTER)),
        Gate::Phase(_, angle) | Gate::Rz(_, angle) | Gate::CPhase(_, _, angle) => diagonal(angle),
        Gate::Rx(_, angle) => rx(half(angle)),
        Gate::Ry(_, angle) => ry(half(angle)),
        Gate::U(_, [theta, phi, lambda]) => product(&diagonal(phi), &product(&ry(half(theta)), &diagonal(lambda))),
        _ => return None,
    })
}
