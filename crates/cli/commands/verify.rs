//! `primeq verify`

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use primeq_primality::Certificate;

use crate::proof::options::RunOptions;
use crate::proof::task::Task;
use crate::units::Bytes;
use crate::{Status, files, number, proof};

const EXAMPLES: &str = "\
Examples:
  primeq verify proof.json
  primeq verify proof.json --runner qiskit --arch fourier

A quantum certificate is checked by running order finding afresh; any other is checked classically.

Exit codes: 0 valid; 1 rejected; 2 bad input, a limit or a failure; 3 undecided.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A certificate in JSON or in Math::Prime::Util's format, or - for standard input
    file: PathBuf,
    /// Refuse a larger file
    #[arg(long, value_name = "SIZE", default_value = "64MB", help_heading = "Limits")]
    max_input: Bytes,
    /// Refuse a certificate of a larger number; the work grows as the cube of its bits
    #[arg(long, value_name = "K", default_value_t = 16_384, value_parser = number::count::<330_000>, help_heading = "Limits")]
    max_bits: u32,
    #[command(flatten)]
    run: RunOptions,
}

pub(crate) fn run(args: Args) -> Result<Status> {
    let (name, limit) = (files::describe(&args.file), args.max_bits);
    let text = files::read_text(&args.file, args.max_input, "raise it with --max-input")?;
    let certificate = Certificate::parse(&text).with_context(|| format!("cannot read {name} as a certificate"))?;
    if certificate.bits() > limit.into() {
        bail!(
            "{name} holds a number of {} bits, past the limit of {limit}; raise it with --max-bits",
            certificate.bits()
        );
    }
    proof::start(Task::Verify { certificate: Box::new(certificate) }, None, args.run)
}
