//! Runs a job on the built-in simulator, after judging whether that can be done.

use anyhow::Result;
use primeq_circuit::Kind;
use primeq_primality::{Counts, Reply};
use primeq_simulator::{Error, Simulator};

use crate::compiled::Compiled;
use crate::console::{self, Progress};
use crate::limits::SimulatorLimits;
use crate::options::{Arch, Basis, Qft};
use crate::units;

/// Rough paces of two cores. They are fixed, so that what is refused does not depend on the machine's load.
const STATE_GATES_A_SECOND: f64 = 8e11;
const REGROUPED_BYTES_A_SECOND: f64 = 4e9;
/// A rotation of the semiclassical readout, and the same again for each five branches.
const ROTATION_SECONDS: f64 = 1e-7;
/// A longer run is announced.
const LONG_SECONDS: f64 = 45.0;
/// A job past the limits is still tried in this much memory, up to this width: a small order fits at any N.
const TRIAL_BYTES: u64 = 4 << 20;
const TRIAL_BITS: u64 = 64;
/// Past this width even counting the gates would keep the user waiting for a refusal.
const COSTED_BITS: u64 = 4096;
const BOUNDLESS_MEMORY: &str = "more memory than any machine has";

/// What a run takes if the order is as large as N allows.
struct Forecast {
    shots: u32,
    bytes: f64,
    seconds: f64,
    state_gates: f64,
}

impl Forecast {
    fn new(compiled: &Compiled, shots: Option<u32>) -> Forecast {
        let bits = compiled.header.modulus.bits() as i32;
        let modulus = num_traits::ToPrimitive::to_f64(&compiled.header.modulus).unwrap_or(f64::INFINITY);
        let counts = &compiled.rough_cost().counts;
        let (fourier, full) = (compiled.options.arch() == Arch::Fourier, compiled.options.qft == Qft::Full);
        // Where the arithmetic itself has H-like gates, each one regroups the table, and several qubits are in
        // superposition at a time. The usual number of them sets the time, and the largest the memory.
        let (spread, worst_spread) = match compiled.basis {
            _ if fourier => (2f64.powi(bits + 1), 2f64.powi(bits + 1)),
            Basis::Ibm => (2f64.powi(bits + 1), 2f64.powi(bits + 6)),
            Basis::CliffordT => (8.0, 256.0),
            Basis::Toffoli => (1.0, 1.0),
        };

        // Each exponent bit doubles the table, until the powers repeat. Before the last bit they are powers of a
        // square, and at most half of the residues are squares of units.
        let (mut powers, mut peak, mut sum) = (1f64, 0f64, 0.0);
        for step in compiled.plan.multiplications() {
            let rows = powers * 2f64.powi(step.exponent_bits.len() as i32);
            (peak, sum) = (peak.max(rows * worst_spread), sum + rows * spread);
            powers = if full { rows } else { rows.min(modulus / 2.0) };
        }
        let steps = compiled.plan.multiplications().len() as f64;
        let shots =
            shots.unwrap_or(if peak > 1e6 { 8 } else { ((5e5 / peak) as u32).clamp(16, 256).next_multiple_of(8) });
        let branches = if full || shots == 1 {
            1.0
        } else {
            f64::from(shots.next_multiple_of(8)).min(2f64.powi(compiled.header.exponent_bits as i32))
        };
        let row_bytes = 32.0 + branches * if spread > 1.0 || full { 24.0 } else { 8.0 };
        let mut regrouped = sum * if spread > 1.0 { counts.sum(&[Kind::H, Kind::Sx]) as f64 / steps } else { 2.0 };
        if full {
            // The transform spreads each power of the base over all outcomes.
            peak = peak.max(powers * powers.min(modulus));
            regrouped += 8.0 * peak;
        }
        let state_gates = sum * counts.total() as f64 / steps;
        let readout = counts[Kind::P] as f64 * ROTATION_SECONDS * (1.0 + branches / 5.0);
        let seconds = state_gates / STATE_GATES_A_SECOND + regrouped * row_bytes / REGROUPED_BYTES_A_SECOND + readout;
        Forecast { shots, bytes: peak * row_bytes, seconds, state_gates }
    }
}

/// Simulates the circuit. Without `shots` it takes as many as are cheap: 256 for a small N, 8 for the largest.
pub(crate) fn run(compiled: &Compiled, shots: Option<u32>, seed: u64, limits: &SimulatorLimits) -> Result<Reply> {
    if compiled.header.modulus.bits() > COSTED_BITS {
        let qubits = format!("{} qubits", units::grouped(compiled.circuit.qubits()));
        return Ok(Reply::OutOfReach(advice(compiled, BOUNDLESS_MEMORY, &qubits)));
    }
    let (forecast, memory) = (Forecast::new(compiled, shots), limits.memory.get());
    let refusal = if forecast.bytes > u64::MAX as f64 {
        Some(BOUNDLESS_MEMORY.to_owned())
    } else if forecast.bytes > memory.0 as f64 {
        Some(format!("about {} of memory, past the limit of {memory} (--max-memory)", units::bytes(forecast.bytes)))
    } else {
        limits.time.excess(forecast.seconds).map(|excess| format!("{excess} (--max-time)"))
    };
    let out_of_reach = |need: String| Ok(Reply::OutOfReach(advice(compiled, &need, &compiled.size().to_string())));
    let budget = match &refusal {
        Some(need)
            if compiled.header.modulus.bits() > TRIAL_BITS
                || compiled.options.arch() == Arch::Fourier
                || compiled.basis != Basis::Toffoli
                || u64::from(compiled.header.exponent_bits) > 4 * TRIAL_BITS =>
        {
            return out_of_reach(need.clone());
        }
        Some(_) => memory.0.min(TRIAL_BYTES),
        None => memory.0,
    };
    if refusal.is_none() && forecast.seconds > LONG_SECONDS {
        let (time, size) = (units::duration(forecast.seconds), units::bytes(forecast.bytes));
        console::note(format_args!("note: this simulation may take about {time} on two cores, and {size} of memory"));
    }
    if compiled.basis != Basis::Toffoli && compiled.options.arch() != Arch::Table {
        console::note("note: lowered gates simulate hundreds of times more slowly; drop --basis for speed");
    }
    let progress = Progress::new(format!("base {}", compiled.header.base), forecast.state_gates);
    let advance = |work| progress.advance(work);
    match Simulator::new(budget).with_progress(&advance).sample(&compiled.circuit, forecast.shots, seed) {
        Ok(outcomes) => {
            let range = num_bigint::BigUint::from(1u8) << compiled.header.exponent_bits;
            Ok(Reply::Counts(outcomes.into_iter().map(|(bits, shots)| (bits % &range, shots)).collect::<Counts>()))
        }
        Err(Error::Memory { .. } | Error::TooManyStates) => {
            out_of_reach(refusal.unwrap_or_else(|| format!("more memory than the limit of {memory} (--max-memory)")))
        }
        Err(error) => Err(error.into()),
    }
}

fn advice(compiled: &Compiled, need: &str, size: &str) -> String {
    let lighter = match (compiled.options.arch(), compiled.options.qft) {
        _ if compiled.basis != Basis::Toffoli => " It reaches much further without --basis.",
        (Arch::Vbe, Qft::Semiclassical) => "",
        _ => " --arch vbe with the semiclassical QFT reaches furthest.",
    };
    format!(
        "The built-in simulator would need {need}.{lighter}\nA quantum computer would need {size}.\n\
         `primeq report` compares cheaper circuits, and --runner manual writes this one for another machine."
    )
}
