//! `primeq simulate`

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, bail};
use num_bigint::BigUint;
use primeq_circuit::{Circuit, Gate, Op, Step};
use primeq_simulator::{Error, Simulator};

use crate::console::{self, Progress};
use crate::limits::{MAX_SHOTS, MemoryLimit};
use crate::units::Bytes;
use crate::{Status, files, number, qasm_file};

const EXAMPLES: &str = "\
Examples:
  primeq simulate circuit.qasm --shots 1000 --seed 1
  primeq compile 15 --base 7 -o - | primeq simulate - --probabilities";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    input: qasm_file::Input,
    /// How many times to run the circuit
    #[arg(long, value_name = "K", default_value_t = 1024, value_parser = number::count::<MAX_SHOTS>)]
    shots: u32,
    /// Makes the counts repeatable [default: a random one]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Print each outcome's probability, following every history of measurements
    #[arg(long, conflicts_with_all = ["shots", "seed"])]
    probabilities: bool,
    /// Accepted as for the other commands; the output is always JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    memory: MemoryLimit,
}

pub(crate) fn run(args: Args) -> Result<Status> {
    let (_, circuit) = args.input.load()?;
    // No gate definition holds a measurement, so the calls need not be expanded.
    if !circuit.root().expand().any(|step| matches!(step, Step::Op(Op { gate: Gate::Measure(..), .. }))) {
        bail!("{} measures nothing, so it has no counts; add measurements", files::describe(&args.input.file));
    }
    let progress = Progress::unbounded("simulating");
    let advance = |work| progress.advance(work);
    let simulator = Simulator::new(args.memory.get().0).with_progress(&advance);
    let text = if args.probabilities {
        let probabilities = simulator.probabilities(&circuit).map_err(explain)?;
        serde_json::to_string_pretty(&keyed(
            &circuit,
            probabilities.into_iter().map(|(bits, value)| (bits, value as f32)),
        ))
    } else {
        let counts = simulator.sample(&circuit, args.shots, args.seed.unwrap_or_else(rand::random)).map_err(explain)?;
        serde_json::to_string_pretty(&keyed(&circuit, counts))
    };
    drop(progress);
    console::say(text?)?;
    Ok(Status::Success)
}

fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::Memory { needed, limit } => anyhow!(
            "the simulation needs at least {}, past the limit of {}; raise --max-memory, or take fewer --shots if the \
             circuit measures before its end",
            Bytes(needed),
            Bytes(limit)
        ),
        other => other.into(),
    }
}

/// Qiskit's keys: the last register first, a space between registers, each with its highest bit first.
fn keyed<T>(circuit: &Circuit, outcomes: impl IntoIterator<Item = (BigUint, T)>) -> BTreeMap<String, T> {
    let key = |bits: BigUint| {
        let mut digits = (0..circuit.bits()).rev().map(|bit| if bits.bit(bit.into()) { '1' } else { '0' });
        let registers = circuit.bit_registers().iter().rev();
        registers
            .map(|register| digits.by_ref().take(register.len as usize).collect())
            .collect::<Vec<String>>()
            .join(" ")
    };
    outcomes.into_iter().map(|(bits, value)| (key(bits), value)).collect()
}
