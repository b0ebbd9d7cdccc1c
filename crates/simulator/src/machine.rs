//! Feeds a stream of gates to the state, putting off each kind of work for as long as it can.
//!
//! Permutation gates gather in a segment and phases in a list. One-qubit gates multiply into a pending matrix, and a
//! measurement waits until its qubit or its bit is needed. So a round of phase estimation regroups the table once, and
//! final measurements are drawn straight from the rows.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;
use num_complex::Complex32;
use primeq_circuit::{Bit, Condition, Gate, Op, Qubit};

use crate::branch::{Branch, Chance};
use crate::erasure::Event;
use crate::feed::Sink;
use crate::group::{Group, Phase};
use crate::memory::Memory;
use crate::segment::Segment;
use crate::settle::{Finding, examine};
use crate::{Error, Progress, Stop, matrix, outcomes, permute};

/// Phases are applied once this many have gathered.
const MAX_PHASES: usize = 1 << 10;
/// On this many rows, fusing a segment's gates saves more time than it takes.
const FUSED_FROM_ROWS: usize = 1 << 17;

/// What has been put off for a qubit.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Backlog {
    value: Value,
    /// A measurement, after the pending gate.
    measurement: Option<Bit>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    /// The table is up to date, but for the segment and the phases.
    #[default]
    InTable,
    /// A diagonal gate is pending.
    Phased,
    /// Any gate is pending.
    Turned,
    /// Each branch knows the value.
    Measured,
}

pub(crate) struct Machine<'a> {
    groups: Vec<Group>,
    backlog: Vec<Backlog>,
    /// The qubit whose waiting measurement writes each bit.
    writers: BTreeMap<Bit, Qubit>,
    /// At most one of these two holds gates.
    segment: Segment,
    phases: Vec<Phase>,
    /// The qubits that a gate may have left in superposition.
    spread: BTreeSet<Qubit>,
    /// The fewest rows that there have been since those were last examined.
    fewest_rows: usize,
    /// Whether the last gate has been seen.
    ended: bool,
    chance: Chance,
    memory: Memory,
    progress: Progress<'a>,
}

impl Sink for Machine<'_> {
    #[inline]
    fn handle(&mut self, event: Event) -> Result<(), Stop> {
        match event {
            Event::Op(op) => return self.apply(op),
            Event::Erase(qubit, bit) => {
                self.complete_bit(bit)?;
                self.prepare(qubit, Value::InTable)?;
                self.flush_phases()?;
                self.segment.close();
                self.flush_if_full()?;
                self.segment.erase(qubit);
            }
            Event::Correct(a, b) => {
                self.prepare(a, Value::Phased)?;
                self.prepare(b, Value::Phased)?;
                self.flush_phases()?;
                self.segment.correct(a, b);
            }
            Event::Misfit => return Err(Stop::Misfit),
        }
        Ok(())
    }

    fn try_append(&mut self, gates: &Segment, qubits: &[Qubit]) -> Result<bool, Stop> {
        let idle = self.is_idle(qubits);
        if idle {
            self.segment.append(gates);
            self.flush_if_full()?;
        }
        Ok(idle)
    }
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        qubits: u32,
        weight: f64,
        chance: Chance,
        mut memory: Memory,
        progress: Progress<'a>,
    ) -> Result<Self, Error> {
        Ok(Machine {
            groups: vec![Group::new(qubits, weight, &mut memory)?],
            backlog: vec![Backlog::default(); qubits as usize],
            writers: BTreeMap::new(),
            segment: Segment::new(qubits),
            phases: Vec::new(),
            spread: BTreeSet::new(),
            fewest_rows: 1,
            ended: false,
            chance,
            memory,
            progress,
        })
    }

    /// Whether a permutation of these qubits can simply join the segment.
    #[inline]
    fn is_idle(&self, qubits: &[Qubit]) -> bool {
        self.phases.is_empty() && qubits.iter().all(|qubit| self.backlog[qubit.index()] == Backlog::default())
    }

    /// The weight of each value of the bits, given those that are fair coins.
    pub(crate) fn finish(mut self, coins: &[Bit]) -> Result<BTreeMap<BigUint, f64>, Stop> {
        self.flush()?;
        self.ended = true;
        for qubit in self.writers.values().copied().collect::<Vec<_>>() {
            if self.backlog[qubit.index()].value >= Value::Turned {
                self.complete(qubit)?;
            }
        }
        Ok(outcomes::draw(&self.groups, &self.writers, coins, &mut self.chance, &mut self.memory.budget)?)
    }

    #[inline]
    fn apply(&mut self, op: &Op) -> Result<(), Stop> {
        if op.condition.is_none() && self.is_idle(&op.gate.qubits()) && self.segment.push(&op.gate) {
            return self.flush_if_full();
        }
        self.apply_in_general(*op)
    }

    fn apply_in_general(&mut self, op: Op) -> Result<(), Stop> {
        for bit in op.condition.map_or(0..0, Condition::bits) {
            self.complete_bit(Bit(bit))?;
        }
        let operands = op.gate.qubits();
        if operands.len() > 1 && operands.iter().any(|qubit| self.backlog[qubit.index()].value == Value::Turned) {
            self.settle_all_but(&operands)?;
        }
        match (op.gate, op.condition) {
            (Gate::Barrier(_), _) => Ok(()),
            (Gate::Controlled(control, target, operation), condition) => operation
                .decompose(control, target)
                .into_iter()
                .try_for_each(|gate| self.apply(&Op { gate, condition })),
            (Gate::Measure(qubit, bit), None) => {
                self.complete(qubit)?;
                self.complete_bit(bit)?;
                self.backlog[qubit.index()].measurement = Some(bit);
                self.writers.insert(bit, qubit);
                Ok(())
            }
            (Gate::Reset(qubit), None) => {
                self.complete(qubit)?;
                self.collapse(qubit)?;
                self.branches().for_each(|branch| branch.measured.set_bit(qubit.0.into(), false));
                self.backlog[qubit.index()].value = Value::InTable;
                Ok(())
            }
            (gate, _) if gate.qubits().len() == 1 && gate.inverse().is_some() => self.turn(op),
            (gate, Some(condition)) => self.apply_where(gate, condition),
            (Gate::CPhase(a, b, angle), None) => {
                self.prepare(a, Value::Phased)?;
                self.prepare(b, Value::Phased)?;
                self.flush_segment()?;
                self.phases.push((a, b, Complex32::cis(angle.radians() as f32)));
                if self.phases.len() < MAX_PHASES { Ok(()) } else { self.flush_phases() }
            }
            (gate, None) => {
                let controls =
                    gate.qubits().len() - if matches!(gate, Gate::Swap(..) | Gate::CSwap(..)) { 2 } else { 1 };
                for (i, &qubit) in gate.qubits().iter().enumerate() {
                    self.prepare(qubit, if i < controls { Value::Phased } else { Value::InTable })?;
                }
                self.flush_phases()?;
                assert!(self.segment.push(&gate), "all other gates permute basis states");
                Ok(())
            }
        }
    }

    /// A one-qubit gate, which may differ between branches at no cost.
    fn turn(&mut self, op: Op) -> Result<(), Stop> {
        let qubit = op.gate.qubits()[0];
        self.complete(qubit)?;
        let value = self.backlog[qubit.index()].value;
        match (op.gate, value) {
            (Gate::X(_), Value::Measured) => {
                let flip = BigUint::from(1u8) << qubit.0;
                self.branches().filter(|branch| branch.meets(op.condition)).for_each(|branch| branch.measured ^= &flip);
                return Ok(());
            }
            (Gate::X(_), Value::InTable) if op.condition.is_none() => {
                self.flush_phases()?;
                self.segment.push(&op.gate);
                return Ok(());
            }
            (_, Value::Measured) => {
                let not = matrix::of(&Gate::X(qubit)).expect("X has a matrix");
                for branch in self.branches().filter(|branch| branch.measured.bit(qubit.0.into())) {
                    branch.pending.insert(qubit, not);
                }
                self.backlog[qubit.index()].value = Value::Turned;
            }
            _ => {}
        }
        let gate = matrix::of(&op.gate).expect("a one-qubit gate has a matrix");
        self.update(|branch| {
            if branch.meets(op.condition) {
                let pending = branch.pending.entry(qubit).or_insert(matrix::IDENTITY);
                *pending = matrix::product(&gate, pending);
            }
        })?;
        let value = &mut self.backlog[qubit.index()].value;
        *value =
            (*value).max(if matches!(op.gate, Gate::Phase(..) | Gate::Rz(..)) { Value::Phased } else { Value::Turned });
        Ok(())
    }

    /// Any other gate under a condition: the branches that meet it part from the rest.
    fn apply_where(&mut self, gate: Gate, condition: Condition) -> Result<(), Stop> {
        if let Gate::Measure(_, bit) = gate {
            self.complete_bit(bit)?;
        }
        let catch_up = |machine: &mut Self| {
            gate.qubits().iter().try_for_each(|&qubit| machine.prepare(qubit, Value::InTable))?;
            machine.flush()
        };
        catch_up(self)?;
        let mut others = Vec::new();
        for group in std::mem::take(&mut self.groups) {
            for (meets, part) in group.partition(|branch| branch.meets(Some(condition)), &mut self.memory)? {
                if meets { self.groups.push(part) } else { others.push(part) }
            }
        }
        self.apply(&gate.into())?;
        catch_up(self)?;
        self.groups.append(&mut others);
        Ok(())
    }

    /// Works off a qubit's backlog until at most `allowed` is left of it.
    #[inline]
    fn prepare(&mut self, qubit: Qubit, allowed: Value) -> Result<(), Stop> {
        self.complete(qubit)?;
        let value = self.backlog[qubit.index()].value;
        if value <= allowed {
            return Ok(());
        }
        self.flush()?;
        self.backlog[qubit.index()].value = Value::InTable;
        if value == Value::Turned {
            self.spread.insert(qubit);
        }
        if value != Value::Measured {
            return Ok(self.groups.iter_mut().try_for_each(|group| group.apply_pending(qubit, &mut self.memory))?);
        }
        for group in std::mem::take(&mut self.groups) {
            for (set, mut part) in group.partition(|branch| branch.measured.bit(qubit.0.into()), &mut self.memory)? {
                if set {
                    part.table.flip(qubit, &mut self.memory)?;
                }
                self.groups.push(part);
            }
        }
        Ok(())
    }

    /// Each time that the rows have doubled, takes the qubits out of superposition where a gate can.
    fn settle_all_but(&mut self, busy: &[Qubit]) -> Result<(), Stop> {
        self.fewest_rows = self.fewest_rows.min(self.rows());
        if self.rows() < 2 * self.fewest_rows {
            return Ok(());
        }
        self.flush()?;
        for qubit in self.spread.clone().into_iter().filter(|qubit| !busy.contains(qubit)) {
            self.spread.remove(&qubit);
            let backlog = &mut self.backlog[qubit.index()];
            if backlog.measurement.is_some() || backlog.value == Value::Measured {
                continue;
            }
            for group in &mut self.groups {
                match examine(group, qubit) {
                    Finding::Settled => {}
                    Finding::SettledBy(gate) => {
                        group.change_basis(qubit, gate, &mut self.memory)?;
                        backlog.value = Value::Turned;
                    }
                    Finding::Unsettled => _ = self.spread.insert(qubit),
                }
            }
        }
        self.fewest_rows = self.rows();
        Ok(())
    }

    fn rows(&self) -> usize {
        self.groups.iter().map(|group| group.table.rows).sum()
    }

    fn complete_bit(&mut self, bit: Bit) -> Result<(), Stop> {
        self.writers.get(&bit).copied().map_or(Ok(()), |qubit| self.complete(qubit))
    }

    /// Carries out the qubit's waiting measurement, if it has one.
    #[inline]
    fn complete(&mut self, qubit: Qubit) -> Result<(), Stop> {
        if let Some(bit) = self.backlog[qubit.index()].measurement.take() {
            self.writers.remove(&bit);
            self.collapse(qubit)?;
            self.update(|branch| branch.bits.set_bit(bit.0.into(), branch.measured.bit(qubit.0.into())))?;
        }
        Ok(())
    }

    fn collapse(&mut self, qubit: Qubit) -> Result<(), Stop> {
        let value = std::mem::replace(&mut self.backlog[qubit.index()].value, Value::Measured);
        if value == Value::Measured {
            return Ok(());
        }
        self.flush()?;
        for group in std::mem::take(&mut self.groups) {
            if value == Value::Turned {
                self.groups.push(group.turn_and_measure(
                    qubit,
                    self.ended && self.writers.is_empty(),
                    &mut self.chance,
                    &mut self.memory,
                )?);
            } else {
                self.groups.extend(group.measure(qubit, &mut self.chance, &mut self.memory)?);
            }
        }
        Ok(())
    }

    fn branches(&mut self) -> impl Iterator<Item = &mut Branch> {
        self.groups.iter_mut().flat_map(|group| &mut group.branches)
    }

    /// Changes each branch in a way that may make it larger.
    fn update(&mut self, change: impl Fn(&mut Branch)) -> Result<(), Error> {
        self.groups.iter_mut().flat_map(|group| &mut group.branches).try_for_each(|branch| {
            change(branch);
            branch.charge(&mut self.memory.budget)
        })
    }

    fn flush(&mut self) -> Result<(), Stop> {
        self.flush_segment()?;
        self.flush_phases()
    }

    #[inline]
    fn flush_if_full(&mut self) -> Result<(), Stop> {
        if self.segment.is_full() { self.flush_segment() } else { Ok(()) }
    }

    fn flush_segment(&mut self) -> Result<(), Stop> {
        if self.segment.gates() > 0 {
            self.segment.close();
            if self.rows() >= FUSED_FROM_ROWS && self.segment.is_loose() {
                self.segment.fuse();
            }
            for group in &mut self.groups {
                permute::apply(&mut group.table, &self.segment, &mut self.memory, self.progress)?;
            }
            self.segment.clear();
        }
        Ok(())
    }

    fn flush_phases(&mut self) -> Result<(), Stop> {
        if !self.phases.is_empty() {
            for group in &mut self.groups {
                group.apply_phases(&self.phases, &mut self.memory)?;
                (self.progress)((group.table.rows * self.phases.len()) as u64);
            }
            self.phases.clear();
        }
        Ok(())
    }
}
