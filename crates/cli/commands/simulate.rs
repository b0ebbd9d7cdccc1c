//! `primeq simulate`

use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use num_bigint::BigUint;
use primeq_circuit::{Circuit, Gate, Op, Step};
use primeq_simulator::{Error, Simulator};
use serde::{Serialize, Serializer};

use crate::console::Progress;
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
    #[arg(long, value_name = "S", value_parser = number::word)]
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
    if args.probabilities {
        let probabilities =
            simulator.probabilities(&circuit).map_err(|error| explain(error, "draw --shots instead"))?;
        drop(progress);
        print(&circuit, probabilities.into_iter().map(|(bits, probability)| (bits, probability as f32)))?;
    } else {
        let counts = simulator.sample(&circuit, args.shots, args.seed.unwrap_or_else(rand::random));
        drop(progress);
        let remedy = "take fewer --shots if the circuit measures before its end";
        print(&circuit, counts.map_err(|error| explain(error, remedy))?)?;
    }
    Ok(Status::Success)
}

fn explain(error: Error, remedy: &str) -> anyhow::Error {
    match error {
        Error::Memory { limit, .. } => {
            anyhow!(
                "the simulation needs more memory than the limit of {}; raise --max-memory, or {remedy}",
                Bytes(limit)
            )
        }
        other => other.into(),
    }
}

/// Streams the outcomes under Qiskit's keys: the last register first, a space between registers, each with its
/// highest bit first. A key takes eight times the memory of its outcome, so they are not all held at once.
fn print(circuit: &Circuit, outcomes: impl IntoIterator<Item = (BigUint, impl Serialize)>) -> Result<()> {
    let key = |bits: BigUint| {
        let mut digits = (0..circuit.bits()).rev().map(|bit| if bits.bit(bit.into()) { '1' } else { '0' });
        let registers = circuit.bit_registers().iter().rev();
        registers
            .map(|register| digits.by_ref().take(register.len as usize).collect())
            .collect::<Vec<String>>()
            .join(" ")
    };
    files::stream(Path::new("-"), |out| {
        let mut out = BufWriter::new(out);
        let entries = outcomes.into_iter().map(|(bits, value)| (key(bits), value));
        serde_json::Serializer::pretty(&mut out).collect_map(entries).map_err(io::Error::from)?;
        writeln!(out)?;
        Ok(out.flush()?)
    })
}
