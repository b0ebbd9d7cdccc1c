//! `primeq factor`

use anyhow::Result;

use crate::proof::options::{RunOptions, SearchOptions};
use crate::proof::task::{Number, Task};
use crate::{Status, proof};

const EXAMPLES: &str = "\
Examples:
  primeq factor 1001
  primeq factor 2809 --prime-power
  primeq factor 15 --base 7 --arch table --runner manual";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The number
    #[arg(value_name = "N", value_parser = Number::parse)]
    number: Number,
    /// Only look for the forms p^k and 2p^k, and exit with 1 if N has neither
    #[arg(long)]
    prime_power: bool,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    run: RunOptions,
}

pub(crate) fn run(args: Args) -> Result<Status> {
    proof::start(Task::Factor { number: args.number, prime_power: args.prime_power }, Some(args.search), args.run)
}
