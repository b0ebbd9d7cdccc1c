//! `primeq check`

use anyhow::{Context, Result, bail};
use num_bigint::BigUint;
use primeq_circuit::{Block, Multiplication};
use rand::SeedableRng;
use rand::seq::index;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde_json::json;

use crate::checking::{self, Fault, Finding};
use crate::compiled::Compiled;
use crate::console::{self, Progress};
use crate::limits::TimeLimit;
use crate::options::{Arch, BaseOption, Basis, CircuitOptions};
use crate::units::{self, abridged, grouped};
use crate::{Status, number};

const EXAMPLES: &str = "\
Examples:
  primeq check 65521
  primeq check 2^2048-1557 --arch windowed
  primeq check 65521 --arch windowed --drop correction";

/// Rough times for one gate: on a pass of 512 inputs in the kernel, and on one input in the Fourier basis.
const SLICED_SECONDS: f64 = 5e-8;
const UNSLICED_SECONDS: f64 = 5e-9;
/// Multipliers are sampled to fit this time.
const BUDGET_SECONDS: f64 = 10.0;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The modulus
    #[arg(value_name = "N", value_parser = number::parse)]
    modulus: BigUint,
    #[command(flatten)]
    base: BaseOption,
    /// Inputs for each multiplier
    #[arg(long, value_name = "K", default_value_t = 512, value_parser = number::count::<65_536>)]
    inputs: u32,
    /// How many multipliers to check [default: all, or a sample that takes about ten seconds]
    #[arg(long, value_name = "K", value_parser = number::count::<{ u32::MAX }>)]
    multipliers: Option<u32>,
    /// Chooses the inputs and the sample [default: a random one]
    #[arg(long, value_name = "S", value_parser = number::word)]
    seed: Option<u64>,
    /// Leave one gate out of the last multiplier checked, to see the check fail
    #[arg(long, value_name = "GATE")]
    drop: Option<Fault>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    circuit: CircuitOptions,
    #[command(flatten)]
    time: TimeLimit,
}

pub(crate) fn run(args: Args) -> Result<Status> {
    let base = args.base.for_modulus(&args.modulus);
    let compiled = Compiled::new(&args.modulus, &base, args.circuit, Basis::Toffoli)?;
    let seed = args.seed.unwrap_or_else(|| rand::random::<u32>().into());
    let all: Vec<_> =
        compiled.plan.multiplications().iter().filter_map(|step| Some((step, step.block.as_ref()?))).collect();
    if all.is_empty() {
        bail!("every multiplier is 1, so there is no arithmetic to check; give a base other than 1");
    }
    let gates_each = compiled.rough_cost().counts.total() as f64 / all.len() as f64;
    let chosen = choose(&all, gates_each, seed, &args)?;
    let mut blocks: Vec<_> = chosen.iter().map(|(_, block)| checking::gates(&compiled, block)).collect();
    if let (Some(fault), Some(last)) = (args.drop, blocks.last_mut()) {
        *last = fault
            .inject(last)
            .context("this circuit has no such gate to drop; only --arch windowed has corrections")?;
    }

    let progress = Progress::new("checking", gates_each * chosen.len() as f64 * passes(&args));
    let check = |((step, _), gates): (&(&Multiplication, &Block), &Block)| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(u64::from(step.exponent_bits.start) + 1);
        checking::check(&compiled, step, gates, args.inputs as usize, &mut rng, &|work| progress.advance(work))
    };
    let findings: Vec<_> = chosen.par_iter().zip(&blocks).map(check).collect();
    drop(progress);

    let passed = findings.iter().all(Finding::passed);
    if args.json {
        console::say_json(&json!({
            "format": 1,
            "number": args.modulus.to_string(),
            "base": base.to_string(),
            "arch": args.circuit.arch(),
            "seed": seed,
            "passed": passed,
            "multipliers": all.len(),
            "checked": findings,
        }))?;
    } else {
        console::say(story(&compiled, &findings, all.len(), seed))?;
    }
    Ok(if passed { Status::Success } else { Status::Negative })
}

fn passes(args: &Args) -> f64 {
    if args.circuit.arch() == Arch::Fourier { 1.0 } else { args.inputs.div_ceil(512).into() }
}

/// All multiplications or a sample, in order. A first one that only handles the value 1 never stands alone.
fn choose<'a>(
    all: &[(&'a Multiplication, &'a Block)],
    gates_each: f64,
    seed: u64,
    args: &Args,
) -> Result<Vec<(&'a Multiplication, &'a Block)>> {
    let seconds_each = gates_each
        * if args.circuit.arch() == Arch::Fourier {
            UNSLICED_SECONDS * f64::from(args.inputs)
        } else {
            SLICED_SECONDS * passes(args)
        };
    let count =
        args.multipliers.map_or((BUDGET_SECONDS / seconds_each) as usize, |count| count as usize).clamp(1, all.len());
    let seconds = seconds_each * count as f64;
    if let Some(excess) = args.time.excess(seconds) {
        bail!("the check would take {excess}; lower --inputs or --multipliers, or raise --max-time");
    } else if seconds > 6.0 * BUDGET_SECONDS {
        console::note(format_args!("note: this check may take about {}", units::duration(seconds)));
    }
    let pool = &all[usize::from(count < all.len() && all[0].0.from_one)..];
    let mut picks = index::sample(&mut ChaCha8Rng::seed_from_u64(seed), pool.len(), count).into_vec();
    picks.sort_unstable();
    Ok(picks.into_iter().map(|i| pool[i]).collect())
}

fn story(compiled: &Compiled, findings: &[Finding], multipliers: usize, seed: u64) -> String {
    let (modulus, base) = (abridged(&compiled.header.modulus), abridged(&compiled.header.base));
    let name = |finding: &Finding| format!("a^(2^{})", finding.exponent_bit);
    let which = if findings.len() == multipliers {
        format!("all {multipliers} multipliers")
    } else {
        format!(
            "{} of {multipliers} multipliers: {}",
            findings.len(),
            findings.iter().map(name).collect::<Vec<_>>().join(", ")
        )
    };
    let gates = grouped(findings.iter().map(|finding| finding.total).sum::<u64>());
    let inputs = findings.iter().map(|finding| finding.inputs).max().unwrap_or(0);
    let mut lines = vec![
        format!(
            "Checked {} arithmetic for N = {modulus}, a = {base}, with seed {seed}; {which}.",
            compiled.options.arch()
        ),
        format!("Ran {gates} gates, each on up to {inputs} inputs."),
    ];
    for finding in findings.iter().filter(|finding| !finding.passed()) {
        let Finding { inputs, wrong_values, dirty_ancillas, .. } = finding;
        let faults = [
            (!finding.classical).then(|| "an input does not end as a basis state".to_owned()),
            (*wrong_values > 0).then(|| format!("a wrong value on {wrong_values} of {inputs} inputs")),
            (*dirty_ancillas > 0).then(|| format!("dirty ancillas on {dirty_ancillas} of {inputs} inputs")),
            (finding.classical && !finding.clean_phase).then(|| "a phase that depends on the input".to_owned()),
        ];
        lines.push(format!(
            "Failed at {}: {}.",
            name(finding),
            faults.into_iter().flatten().collect::<Vec<_>>().join("; ")
        ));
    }
    if findings.iter().all(Finding::passed) {
        lines.push(
            "Passed: every value matches big-integer arithmetic, with clean ancillas and a clean phase.".to_owned(),
        );
    }
    lines.join("\n")
}
