"""`simulate` against QDK's sparse simulator, on the same file, for one shot."""

import multiprocessing
import os
import tempfile
import time
from pathlib import Path
from statistics import median

from timing import PRIMEQ, seconds

# The largest primes of 13 and 15 bits, each with a primitive root.
CASES = [(8191, 17), (32749, 2)]
# The seconds that QDK gets for a lowered circuit.
PATIENCE = 60


def qdk_seconds(source: str) -> float:
    """From the text to the result, without the time to import QDK."""
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    from qdk import openqasm

    start = time.perf_counter()
    openqasm.run(source, shots=1)
    return time.perf_counter() - start


def qdk_seconds_or_none(source: str) -> float | None:
    """The same in another process, which is stopped if it takes too long."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(qdk_seconds, (source,)).get(PATIENCE)
        except multiprocessing.TimeoutError:
            return None


def with_toffolis(path: Path) -> None:
    """The file that `compile` writes by default, and one with Shor's 2n exponent bits."""
    for modulus, base in CASES:
        bits = modulus.bit_length()
        for name, options in (("default", []), ("2n", ["--exponent-bits", str(2 * bits)])):
            seconds(PRIMEQ, "compile", modulus, "--base", base, *options, "-o", path)
            times = [seconds(PRIMEQ, "simulate", path, "--shots", 1) for _ in range(25)]
            best, usual = min(times), median(times)
            qdk = qdk_seconds(path.read_text())
            print(
                f"simulate, {bits} bits, {name} exponent: {best * 1e3:.1f} ms; QDK {qdk:.1f} s; "
                f"{qdk / best:.0f} times as fast ({qdk / usual:.0f} for our median run)"
            )


def lowered(path: Path) -> None:
    """A 6-bit circuit in each basis that has no Toffoli."""
    for basis in ("clifford+t", "ibm"):
        seconds(PRIMEQ, "compile", 61, "--base", 2, "--basis", basis, "-o", path)
        ours = seconds(PRIMEQ, "simulate", path, "--shots", 1, repeats=3)
        qdk = qdk_seconds_or_none(path.read_text())
        peer = f"{qdk:.2f} s; {qdk / ours:.1f} times as fast" if qdk else f"stopped after {PATIENCE} s"
        print(f"simulate, 6 bits, {basis}: {ours:.2f} s; QDK {peer}")


def main() -> None:
    """Prints the figures."""
    with tempfile.TemporaryDirectory() as folder:
        with_toffolis(Path(folder) / "circuit.qasm")
        lowered(Path(folder) / "circuit.qasm")


if __name__ == "__main__":
    main()
