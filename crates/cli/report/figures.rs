//! Works out the figures of a report.

use anyhow::Result;
use clap::ValueEnum;
use num_bigint::BigUint;
use primeq_circuit::{Block, BuildError, Cost, Kind, Part};
use primeq_primality::ExpectedRuns;
use rayon::prelude::*;

use crate::compiled::{self, Compiled};
use crate::console::Progress;
use crate::options::{Arch, BaseOption, Basis, CircuitOptions, Level, Target};

/// Above `-O1` the gates must be optimised to be counted. Past these sizes the `-O1` figures stand in.
const MAX_GATES_AT_O2: u128 = 30_000_000;
const MAX_GATES_AT_O3: u128 = 5_000_000;

pub(crate) struct Request {
    pub(crate) moduli: Vec<BigUint>,
    pub(crate) base: BaseOption,
    /// With no architecture named, all are reported.
    pub(crate) options: CircuitOptions,
    pub(crate) basis: Basis,
    pub(crate) target: Target,
    pub(crate) exact: bool,
}

pub(crate) struct Report {
    pub(super) request: Request,
    pub(super) sections: Vec<Section>,
}

/// All architectures for one modulus.
pub(super) struct Section {
    pub(super) modulus: BigUint,
    pub(super) base: BigUint,
    pub(super) runs: ExpectedRuns,
    pub(super) entries: Vec<Entry>,
    /// The architectures that cannot take the modulus, and why.
    pub(super) skipped: Vec<(Arch, String)>,
}

/// One circuit.
pub(super) struct Entry {
    pub(super) compiled: Compiled,
    pub(super) before: Cost,
    pub(super) after: Cost,
    /// The gates by block, at `-O1` or below: higher levels dissolve the blocks.
    pub(super) parts: Vec<Part>,
}

/// A count, and whether it is only an estimate.
#[derive(Clone, Copy)]
pub(super) struct Figure {
    pub(super) value: u128,
    pub(super) estimated: bool,
}

/// A headline figure: its JSON key, its label, and the gates that it counts.
pub(super) type Measure = (&'static str, &'static str, &'static [Kind]);

pub(super) const MEASURES: [Measure; 6] = [
    ("toffoli", "Toffoli", Kind::TOFFOLIS),
    ("t", "T", Kind::T_GATES),
    ("cnot", "CNOT", &[Kind::Cx]),
    ("rotations", "rotations", Kind::ROTATIONS),
    ("measurements", "measurements", &[Kind::Measure]),
    ("total", "all gates", Kind::ALL),
];

impl Figure {
    pub(super) fn of(cost: &Cost, kinds: &[Kind]) -> Figure {
        Figure { value: cost.counts.sum(kinds), estimated: kinds.iter().any(|kind| cost.estimated.contains(kind)) }
    }

    pub(super) fn depth(cost: &Cost) -> Figure {
        Figure { value: cost.depth, estimated: cost.depth_estimated }
    }
}

impl Request {
    pub(super) fn archs(&self) -> Vec<Arch> {
        self.options.arch.map_or(Arch::value_variants().to_vec(), |arch| vec![arch])
    }

    pub(super) fn gate_name(&self, kind: Kind) -> &'static str {
        primeq_backend::Target::from(self.target).gate_name(kind).unwrap_or(kind.name())
    }

    /// The gates that dominate the cost in this basis, and their label.
    pub(super) fn costly_gates(&self) -> (&'static str, &'static [Kind]) {
        match self.basis {
            Basis::Toffoli => ("Toffoli", Kind::TOFFOLIS),
            Basis::CliffordT => ("T", Kind::T_GATES),
            Basis::Ibm => ("CZ", &[Kind::Cz]),
        }
    }

    fn section(&self, modulus: &BigUint, progress: &Progress) -> Result<Section> {
        let base = self.base.for_modulus(modulus);
        let exponent_bits =
            self.options.exponent_bits.unwrap_or_else(|| primeq_primality::exponent_bits(modulus, &base));
        let (mut circuits, mut skipped) = (Vec::new(), Vec::new());
        for arch in self.archs() {
            let options = CircuitOptions { arch: Some(arch), exponent_bits: Some(exponent_bits), ..self.options };
            match Compiled::new(modulus, &base, options, self.basis) {
                Ok(compiled) => circuits.push(compiled),
                Err(error) => match error.downcast_ref() {
                    Some(BuildError::WindowedNeedsOdd | BuildError::TableTooLarge) if self.options.arch.is_none() => {
                        progress.advance(1);
                        skipped.push((arch, error.to_string()));
                    }
                    _ => return Err(error),
                },
            }
        }
        let entries =
            circuits.into_par_iter().map(|compiled| self.entry(compiled)).inspect(|_| progress.advance(1)).collect();
        Ok(Section { modulus: modulus.clone(), base, runs: primeq_primality::expected_runs(modulus), entries, skipped })
    }

    fn entry(&self, compiled: Compiled) -> Entry {
        let cost = |block: &Block| if self.exact { Cost::exact(block) } else { Cost::of(block) };
        let unoptimized = compiled::optimize(&compiled.plan.circuit(), Level::O0, self.basis, true);
        let tree_root = compiled.tree.root();
        let (before, tree) = match self.options.level {
            Level::O0 => (None, cost(tree_root)),
            _ => rayon::join(|| Some(cost(unoptimized.root())), || cost(tree_root)),
        };
        let limit = if self.options.level == Level::O2 { MAX_GATES_AT_O2 } else { MAX_GATES_AT_O3 };
        let mut after = tree.clone();
        if self.options.level > Level::O1 {
            if self.exact || tree.counts.total() <= limit {
                after = cost(compiled.circuit.root());
            } else {
                (after.estimated, after.depth_estimated) = (Kind::ALL.to_vec(), true);
            }
        }
        Entry { compiled, before: before.unwrap_or_else(|| tree.clone()), after, parts: tree.parts }
    }
}

impl Report {
    pub(crate) fn new(request: Request) -> Result<Report> {
        let progress = Progress::new("counting", (request.moduli.len() * request.archs().len()) as f64);
        let sections =
            request.moduli.iter().map(|modulus| request.section(modulus, &progress)).collect::<Result<_>>()?;
        Ok(Report { request, sections })
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (&Section, &Entry)> {
        self.sections.iter().flat_map(|section| section.entries.iter().map(move |entry| (section, entry)))
    }
}

impl Entry {
    pub(super) fn arch(&self) -> Arch {
        self.compiled.options.arch()
    }

    /// The blocks that hold gates of their own.
    pub(super) fn busy_parts(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| part.counts.total() > 0)
    }
}
