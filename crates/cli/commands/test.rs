//! `primeq test`

use std::path::{self, PathBuf};

use anyhow::{Context, Result, bail};

use crate::proof::options::{RunOptions, SearchOptions};
use crate::proof::task::{CertificateFile, CertificateFormat, Method, Number, Task};
use crate::{Status, files, proof};

const EXAMPLES: &str = "\
Examples:
  primeq test 65521
  primeq test 65521 --method chau-lo --certificate proof.json
  primeq test 7 --arch table --runner qiskit --backend fake_torino
  primeq test 251 --runner manual --batch 3

Exit codes: 0 prime; 1 composite; 2 bad input, a limit or a failure; 3 undecided.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The number
    #[arg(value_name = "N", value_parser = Number::parse)]
    number: Number,
    /// How a prime is proved
    #[arg(long, value_enum, default_value_t = Method::OrderFinding)]
    method: Method,
    /// Write the proof to a file, for `primeq verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// The format of that file
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t = CertificateFormat::Json, requires = "certificate")]
    certificate_format: CertificateFormat,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    run: RunOptions,
}

pub(crate) fn run(args: Args) -> Result<Status> {
    let Args { number, method, certificate_format: format, .. } = args;
    if format == CertificateFormat::Mpu && method != Method::ChauLo {
        bail!("the mpu format holds only Pratt certificates; add --method chau-lo, or use --certificate-format json");
    }
    let certificate = args.certificate.map(|path| {
        if files::is_standard(&path) || path.is_dir() {
            bail!("--certificate needs the name of a file, not {}", path.display());
        }
        files::check_writable(&path)?;
        Ok(CertificateFile { path: path::absolute(path).context("cannot place the --certificate")?, format })
    });
    proof::start(Task::Test { number, method, certificate: certificate.transpose()? }, Some(args.search), args.run)
}
