//! `--runner manual`: a person runs the circuits, and brings the results to `primeq resume`.

use std::path::Path;

use anyhow::Result;
use primeq_primality::Job;

use super::Dispatch;
use crate::proof::saved::quoted;
use crate::units::plural;

/// What to do next.
pub(crate) fn instructions(run: &Dispatch, jobs: &[Job], folder: &Path) -> Result<Vec<String>> {
    let shots = plural(run.state.runner.shots(), "shot");
    let mut lines = vec![match jobs {
        [job] if job.round > 0 => format!("Run this circuit again, for another {shots}, and save the results:"),
        [_] => format!("Run this circuit for {shots}, and save the results:"),
        _ => format!("Run these circuits for {shots} each, and save the results of each in a file:"),
    }];
    for job in jobs {
        lines.push(format!("  {}", folder.join(run.file_name(job)?).display()));
    }
    lines.push(match jobs {
        [_] => "Then go on with:".to_owned(),
        _ => "Then give the files in that order, or any of them if each is named like its circuit:".to_owned(),
    });
    lines.push(format!("  primeq resume {} RESULTS{}", quoted(folder), if jobs.len() > 1 { "..." } else { "" }));
    Ok(lines)
}
