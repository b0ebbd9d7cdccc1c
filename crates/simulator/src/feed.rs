//! Walks a tree of blocks into whatever runs its gates.
//!
//! Decoding a gate costs as much as running it on several thousand states. So a fixed block that only permutes basis
//! states is decoded and fused once, and each call copies the result under the caller's qubit numbers.

use primeq_circuit::{Block, Qubit, Role, Step};
use rustc_hash::FxHashMap;

use crate::Stop;
use crate::erasure::{Erasures, Event};
use crate::segment::Segment;

/// Decoded gates that are kept, with a few counted for each block: about 50 MB.
const KEPT_GATES: usize = 1 << 20;
const GATES_PER_BLOCK: usize = 16;

/// What runs the gates.
pub(crate) trait Sink {
    fn handle(&mut self, event: Event) -> Result<(), Stop>;

    /// Applies a run of permutation gates on `qubits` and returns true, unless other work must come first.
    fn try_append(&mut self, gates: &Segment, qubits: &[Qubit]) -> Result<bool, Stop>;
}

/// A fixed block of permutation gates.
struct Decoded {
    ops: u64,
    own: Segment,
    /// The same gates on the qubits of the latest call, which the next is likely to have too.
    placed: Segment,
    qubits: Vec<Qubit>,
}

impl Decoded {
    /// `None` for a block that is too long, or holds other gates.
    fn new(block: &Block, width: u32) -> Option<Decoded> {
        let (mut own, mut ops) = (Segment::new(block.width()), 0);
        let mut gates = block.ops().inspect(|_| ops += 1);
        let permutes = gates.all(|op| op.condition.is_none() && !own.is_full() && own.push(&op.gate));
        drop(gates);
        permutes.then(|| {
            own.fuse();
            Decoded { ops, own, placed: Segment::new(width), qubits: Vec::new() }
        })
    }

    fn on(&mut self, qubits: &[Qubit]) -> &Segment {
        if self.qubits != qubits {
            qubits.clone_into(&mut self.qubits);
            self.placed.relabel_from(&self.own, qubits);
        }
        &self.placed
    }
}

/// Hands every gate of `block` to `sink`, and returns their number.
pub(crate) fn feed(block: &Block, erasures: &mut Erasures, sink: &mut impl Sink) -> Result<u64, Stop> {
    let mut feeder = Feeder { sink, erasures, width: block.width(), decoded: FxHashMap::default(), kept: 0, ops: 0 };
    feeder.walk(block, &Vec::from_iter((0..block.width()).map(Qubit)))?;
    Ok(feeder.ops)
}

struct Feeder<'a, S> {
    sink: &'a mut S,
    erasures: &'a mut Erasures,
    width: u32,
    decoded: FxHashMap<Block, Option<Decoded>>,
    kept: usize,
    ops: u64,
}

impl<S: Sink> Feeder<'_, S> {
    fn walk(&mut self, block: &Block, qubits: &[Qubit]) -> Result<(), Stop> {
        let (mut steps, mut placed) = (block.expand(), Vec::new());
        // Each op is changed where it lies. Copying one just after its fields were written stalls the processor.
        while let Some(step) = &mut steps.next() {
            match step {
                Step::Op(op) => {
                    self.ops += 1;
                    op.gate.relabel(|qubit| qubits[qubit.index()]);
                    self.erasures.push(op, |event| self.sink.handle(event))?;
                }
                Step::Call(callee, arguments) => {
                    placed.clear();
                    placed.extend(arguments.iter().map(|qubit| qubits[qubit.index()]));
                    if callee.role() != Role::Fixed || !self.copy_decoded(callee, &placed)? {
                        self.walk(callee, &placed)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Returns false, and applies nothing, unless the block is a permutation and no work waits on its qubits.
    fn copy_decoded(&mut self, block: &Block, qubits: &[Qubit]) -> Result<bool, Stop> {
        if self.kept > KEPT_GATES {
            self.decoded.clear();
            self.kept = 0;
        }
        let decoded = self.decoded.entry(block.clone()).or_insert_with(|| {
            let decoded = Decoded::new(block, self.width);
            self.kept += GATES_PER_BLOCK + decoded.as_ref().map_or(0, |decoded| decoded.own.gates());
            decoded
        });
        let Some(decoded) = decoded.as_mut().filter(|_| self.erasures.holds_back_none_of(qubits)) else {
            return Ok(false);
        };
        let applied = self.sink.try_append(decoded.on(qubits), qubits)?;
        self.ops += if applied { decoded.ops } else { 0 };
        Ok(applied)
    }
}
