//! Regroups the table: finds the rows that differ only in one qubit.

use std::mem::replace;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use primeq_circuit::Qubit;
use rayon::prelude::*;

use crate::Error;
use crate::memory::{CHUNK, Memory, NO_ROW, Pair};
use crate::simd::{LOOKAHEAD, prefetch};
use crate::table::{Table, locate, varying};
use crate::tasks::{TASK, Tasks};

/// Rows are indexed directly while the index has at most this many entries for each, and sorted otherwise.
const MAX_SPARSITY: u64 = 16;

/// Every row once, beside its partner if it has one, in an order that does not depend on the threads.
pub(crate) fn pairs(table: &Table, qubit: Qubit, memory: &mut Memory) -> Result<Vec<Pair>, Error> {
    let (own_column, bit) = locate(qubit);
    let masks = table.columns.iter().enumerate().map(|(index, column)| {
        (&column[..], if index == own_column { varying(column) & !bit } else { varying(column) })
    });
    let keys: Vec<_> = masks.filter(|&(_, mask)| mask != 0).collect();
    let key_bits: u32 = keys.iter().map(|(_, mask)| mask.count_ones()).sum();
    if key_bits < 40 && 1 << key_bits <= MAX_SPARSITY * table.rows as u64 {
        by_index(table, qubit, &keys, key_bits, memory)
    } else {
        by_sorting(table, qubit, &keys, memory)
    }
}

/// A stretch of consecutive key bits, and its place in the index.
struct Field<'a> {
    column: &'a [u64],
    from: u32,
    mask: u64,
    to: u32,
}

fn fields<'a>(keys: impl Iterator<Item = (&'a [u64], u64)>) -> Vec<Field<'a>> {
    let (mut fields, mut to) = (Vec::new(), 0);
    for (column, mut bits) in keys {
        while bits != 0 {
            let from = bits.trailing_zeros();
            let len = (bits >> from).trailing_ones();
            let mask = (1 << len) - 1;
            fields.push(Field { column, from, mask, to });
            bits &= !(mask << from);
            to += len;
        }
    }
    fields
}

fn by_index(
    table: &Table,
    qubit: Qubit,
    keys: &[(&[u64], u64)],
    key_bits: u32,
    memory: &mut Memory,
) -> Result<Vec<Pair>, Error> {
    let len = 1usize << key_bits;
    let mut slots = std::mem::take(&mut memory.slots);
    if slots.len() < 2 * len {
        memory.budget.free(slots);
        memory.budget.charge(2 * len * size_of::<u32>())?;
        slots = Vec::with_capacity(2 * len);
        slots.par_extend((0..2 * len).into_par_iter().tasks_of(TASK).map(|_| AtomicU32::new(NO_ROW)));
    }
    // Rows are distinct, so each slot is written at most once. The two values of the qubit go to separate halves:
    // one half is usually filled in order, and then threads share no cache lines there.
    let (column, bit) = locate(qubit);
    let own = Some((&table.columns[column][..], bit)).filter(|(column, _)| !column.is_empty());
    let fields = fields(keys.iter().copied().chain(own));
    (0..table.rows.div_ceil(CHUNK)).into_par_iter().tasks_of(TASK / CHUNK).for_each(|chunk| {
        let rows = chunk * CHUNK..table.rows.min((chunk + 1) * CHUNK);
        let mut places = vec![0; rows.len()];
        for &Field { column, from, mask, to } in &fields {
            places
                .iter_mut()
                .zip(&column[rows.clone()])
                .for_each(|(place, word)| *place |= (word >> from & mask) << to);
        }
        let slots = &slots[..];
        for (i, row) in rows.enumerate() {
            prefetch(slots, places.get(i + 2 * LOOKAHEAD).map_or(0, |&place| place as usize));
            slots[places[i] as usize].store(row as u32, Relaxed);
        }
    });
    let (zeros, ones) = slots[..2 * len].split_at_mut(len);
    let pairs = drain(table, qubit, zeros, ones, memory);
    memory.slots = slots;
    pairs
}

/// The pairs of slots that hold a row. It empties the slots, unless memory runs out.
fn drain(
    table: &Table,
    qubit: Qubit,
    zeros: &mut [AtomicU32],
    ones: &mut [AtomicU32],
    memory: &mut Memory,
) -> Result<Vec<Pair>, Error> {
    let mut chunks: Vec<_> = zeros.chunks_mut(TASK).zip(ones.chunks_mut(TASK)).collect();
    let count = |(zeros, ones): &mut (&mut [AtomicU32], &mut [AtomicU32])| {
        let is_used =
            |(zero, one): (&mut AtomicU32, &mut AtomicU32)| u32::from(*zero.get_mut() & *one.get_mut() != NO_ROW);
        zeros.iter_mut().zip(ones.iter_mut()).map(is_used).sum::<u32>() as usize
    };
    let counts: Vec<_> = chunks.par_iter_mut().tasks_of(1).map(count).collect();
    if counts.iter().sum::<usize>() == table.rows {
        let empty = |slots: &mut [AtomicU32]| slots.iter_mut().for_each(|slot| *slot.get_mut() = NO_ROW);
        chunks.into_par_iter().tasks_of(1).for_each(|(zeros, ones)| [zeros, ones].into_iter().for_each(empty));
        return alone(table, qubit, memory);
    }
    memory.fill_pairs(&counts, chunks, |(zeros, ones)| {
        zeros.iter_mut().zip(ones).map(|(zero, one)| [zero, one].map(|slot| replace(slot.get_mut(), NO_ROW)))
    })
}

/// The rows of a table in which none has a partner. They keep their order, which makes all later passes sequential.
fn alone(table: &Table, qubit: Qubit, memory: &mut Memory) -> Result<Vec<Pair>, Error> {
    let mut pairs = memory.pairs.take(table.rows, &mut memory.budget)?;
    pairs.par_iter_mut().enumerate().tasks_of(TASK).for_each(|(row, pair)| {
        *pair = if table.get(row, qubit) { [NO_ROW, row as u32] } else { [row as u32, NO_ROW] };
    });
    Ok(pairs)
}

fn by_sorting(table: &Table, qubit: Qubit, keys: &[(&[u64], u64)], memory: &mut Memory) -> Result<Vec<Pair>, Error> {
    let (&(column, mask), others) = keys.split_first().expect("an index serves a table with no key bits");
    let rest = |row: u32| others.iter().map(move |(column, mask)| column[row as usize] & mask);
    let compare = |a: &(u64, u32), b: &(u64, u32)| a.0.cmp(&b.0).then_with(|| rest(a.1).cmp(rest(b.1)));

    memory.budget.charge(table.rows * size_of::<(u64, u32)>())?;
    let mut sorted = Vec::with_capacity(table.rows);
    sorted.par_extend(column.par_iter().enumerate().tasks_of(TASK).map(|(row, word)| (word & mask, row as u32)));
    if table.rows > CHUNK {
        sorted.par_sort_unstable_by(compare)
    } else {
        sorted.sort_unstable_by(compare)
    }
    let partners = |i: usize| sorted.get(i + 1).is_some_and(|next| compare(&sorted[i], next).is_eq());
    let pairs = memory.collect_pairs(table.rows, |i| {
        let (row, other) = (sorted[i].1, if partners(i) { sorted[i + 1].1 } else { NO_ROW });
        let pair = if table.get(row as usize, qubit) { [other, row] } else { [row, other] };
        (i == 0 || !partners(i - 1)).then_some(pair)
    });
    memory.budget.free(sorted);
    pairs
}
