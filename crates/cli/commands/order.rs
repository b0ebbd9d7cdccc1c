//! `primeq order`

use anyhow::Result;

use crate::proof::options::RunOptions;
use crate::proof::task::{Number, Task};
use crate::{Status, proof};

const EXAMPLES: &str = "\
Examples:
  primeq order 21 --base 2
  primeq order 15 --base 7 --arch fourier --runner qiskit --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The modulus
    #[arg(value_name = "N", value_parser = Number::parse)]
    number: Number,
    /// The base, coprime to N
    #[arg(long, value_name = "A", value_parser = Number::parse)]
    base: Number,
    #[command(flatten)]
    run: RunOptions,
}

pub(crate) fn run(args: Args) -> Result<Status> {
    proof::start(Task::Order { number: args.number, base: args.base }, None, args.run)
}
