"""`optimize` against tzap: gate counts, speed and growth.

    python tests/bench/optimizer.py counts FOLDER   # each .qasm file in it; without one, generated arithmetic
    python tests/bench/optimizer.py speed FOLDER
    python tests/bench/optimizer.py growth

It exits with 1 if mqt.qcec finds an output that differs from its input.
"""

import argparse
import random
import resource
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import tzap
from mqt import qcec
from qiskit import QuantumCircuit, qasm2, synthesis, transpile
from timing import PRIMEQ, usage

CLIFFORD_T = ["--basis", "clifford+t", "--target", "qasm2"]
PROOF_SECONDS = 10
SAMPLE_SECONDS = 60
SPEED_RUNS = 100


class Counts(NamedTuple):
    t: int
    two_qubit: int
    gates: int

    def __str__(self) -> str:
        return f"{self.t:>7,}{self.two_qubit:>7,}{self.gates:>8,}"


def load(source: str) -> QuantumCircuit:
    return qasm2.loads(source, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def count(circuit: QuantumCircuit) -> Counts:
    """Qiskit counts both tools' gates."""
    gates = circuit.count_ops()
    if not set(gates) <= {"x", "y", "z", "h", "s", "sdg", "t", "tdg", "cx", "cz"}:
        raise SystemExit(f"not Clifford+T: {dict(gates)}")
    return Counts(gates.get("t", 0) + gates.get("tdg", 0), circuit.num_nonlocal_gates(), circuit.size())


def total(rows: list[Counts]) -> Counts:
    return Counts(*map(sum, zip(*rows, strict=True)))


def spent() -> float:
    """The CPU seconds of the child processes so far."""
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def primeq(file: Path, *options: str) -> tuple[str, float]:
    """The optimised source, and the CPU seconds of the whole process."""
    start = spent()
    command = [str(PRIMEQ), "optimize", str(file), *options, *CLIFFORD_T, "-o", "-"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout, spent() - start


def peer(file: Path, level: str) -> tuple[str, float]:
    """The same for tzap, which runs in this process and so is not charged for starting or for reading the file."""
    source = file.read_text()
    start = time.process_time()
    return tzap.optimize_qasm(source, level=level, decompose_ccx=True).qasm, time.process_time() - start


def equivalence(before: QuantumCircuit, after: QuantumCircuit) -> str:
    """A proof where mqt.qcec finds one in time; else its simulations, on superpositions so that phases count."""
    verdict = qcec.verify(before, after, timeout=PROOF_SECONDS, run_simulation_checker=False, run_zx_checker=False)
    if verdict.equivalence.name in ("equivalent", "equivalent_up_to_global_phase"):
        return "proved"
    rng = random.Random(0)
    spread = QuantumCircuit(before.num_qubits)
    spread.h(rng.sample(range(before.num_qubits), 2))
    for _ in range(4 * before.num_qubits):
        spread.cx(*rng.sample(range(before.num_qubits), 2))
    only_simulate = {"run_alternating_checker": False, "run_zx_checker": False, "max_sims": 32, "seed": 1}
    sampled = qcec.verify(spread.compose(before), spread.compose(after), timeout=SAMPLE_SECONDS, **only_simulate)
    if "not_equivalent" in (verdict.equivalence.name, sampled.equivalence.name):
        return "DIFFERS"
    return "sampled" if sampled.considered_equivalent() else "unchecked"


def arithmetic(folder: Path) -> Iterator[Path]:
    """Circuits from Qiskit's library, in Toffolis, CX and one-qubit gates."""
    circuits = {
        "cuccaro_adder_16": synthesis.adder_ripple_c04(16, kind="half"),
        "vbe_adder_12": synthesis.adder_ripple_v95(12, kind="full"),
        "takahashi_adder_16": synthesis.adder_modular_v17(16),
        "comparator_12": synthesis.synth_integer_comparator_2s(12, 2901),
        "mcx_clean_12": synthesis.synth_mcx_n_clean_m15(12),
        "mcx_dirty_10": synthesis.synth_mcx_n_dirty_i15(10),
        "mcx_one_ancilla_12": synthesis.synth_mcx_1_clean_kg24(12),
        "mcx_two_dirty_12": synthesis.synth_mcx_2_dirty_kg24(12),
    }
    gates = ["x", "z", "h", "s", "sdg", "t", "tdg", "cx", "ccx"]
    for name, circuit in circuits.items():
        path = folder / f"{name}.qasm"
        flat = QuantumCircuit(circuit.num_qubits).compose(circuit)
        path.write_text(
            qasm2.dumps(transpile(flat, basis_gates=gates, optimization_level=0, qubits_initially_zero=False))
        )
        yield path


def counts(files: list[Path], options: list[str], check: bool) -> None:
    print(f"{'':24}{'primeq ' + ' '.join(options):>22}{'tzap -O3':>24}\n{'':24}" + "      T     2q     all  " * 2)
    rows, seconds, verdicts = [], [0.0, 0.0], []
    for file in files:
        (ours, our_time), (theirs, their_time) = primeq(file, *options), peer(file, "O3")
        rows.append((count(load(ours)), count(load(theirs))))
        seconds = [seconds[0] + our_time, seconds[1] + their_time]
        verdicts.append(equivalence(load(file.read_text()), load(ours)) if check else "")
        worse = " more" if any(a > b for a, b in zip(*rows[-1], strict=True)) else ""
        print(f"{file.stem:24}{rows[-1][0]}  {rows[-1][1]}  {verdicts[-1]}{worse}", flush=True)
    print(f"{'sum':24}{total([row[0] for row in rows])}  {total([row[1] for row in rows])}")
    print(f"{'CPU seconds':24}{seconds[0]:22.2f}{seconds[1]:24.2f}")
    if "DIFFERS" in verdicts:
        raise SystemExit(1)


def speed(files: list[Path], folder: Path) -> None:
    """The least CPU time of many runs at -O1, less each tool's time on a circuit of one gate, run in between."""
    trivial = folder / "trivial.qasm"
    trivial.write_text('OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[1];\nh q[0];\n')
    for file in files:
        runs = [
            (primeq(trivial, "-O1")[1], primeq(file, "-O1")[1], peer(trivial, "O1")[1], peer(file, "O1")[1])
            for _ in range(SPEED_RUNS)
        ]
        our_start, ours, their_start, theirs = (1e3 * min(times) for times in zip(*runs, strict=True))
        ours, theirs = ours - our_start, theirs - their_start
        ratio = f"{theirs / ours:.2f} times as fast" if ours > our_start / 4 else "too short to compare"
        print(
            f"{file.stem:24}{ours:6.1f} ms after {our_start:.1f}, tzap {theirs:5.1f} ms after {their_start:.1f}: "
            f"{ratio}; T {count(load(primeq(file, '-O1')[0])).t:,} and {count(load(peer(file, 'O1')[0])).t:,}"
        )


def growth(folder: Path) -> None:
    """Our own order-finding circuits in Clifford+T, cut off at each size."""
    whole, part = folder / "whole.qasm", folder / "part.qasm"
    subprocess.run(
        [PRIMEQ, "compile", "2^31-1", "--flat", "-O0", *CLIFFORD_T, "-o", whole], capture_output=True, check=True
    )
    for lines in (10**5, 10**6, 10**7):
        with whole.open() as source, part.open("w") as file:
            file.writelines(next(source) for _ in range(lines))
        start = spent()
        used = usage("optimize", part, "-O1", *CLIFFORD_T, "-o", "-")
        print(f"{lines:>12,} gates: {used}; {(spent() - start) / lines * 1e9:.0f} ns of CPU a gate")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["counts", "speed", "growth"])
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("-O", dest="level", choices="123", default="3", help="primeq's level, for counts")
    parser.add_argument("--fewest-t", action="store_true", help="pass that option to primeq, for counts")
    parser.add_argument("--no-check", action="store_true", help="skip the check of equivalence")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if args.what == "growth":
            growth(Path(scratch))
            return
        files = sorted(args.folder.glob("*.qasm") if args.folder else arithmetic(Path(scratch)))
        if not files:
            parser.error(f"{args.folder} holds no .qasm file")
        if args.what == "speed":
            speed(files, Path(scratch))
        else:
            counts(files, [f"-O{args.level}"] + ["--fewest-t"] * args.fewest_t, not args.no_check)


if __name__ == "__main__":
    main()
