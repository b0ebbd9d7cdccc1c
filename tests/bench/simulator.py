"""`simulate` against QDK's sparse simulator, on the same file, for one shot."""

import os
import tempfile
import time
from pathlib import Path
from statistics import median

from timing import PRIMEQ, seconds

# The largest primes of 13 and 15 bits, each with a primitive root.
CASES = [(8191, 17), (32749, 2)]


def qdk_seconds(source: str) -> float:
    """From the text to the result, without the time to import QDK."""
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    from qdk import openqasm

    start = time.perf_counter()
    openqasm.run(source, shots=1)
    return time.perf_counter() - start


def main() -> None:
    """Prints the figures, for the file that `compile` writes by default and for one with Shor's 2n exponent bits."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "circuit.qasm"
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


if __name__ == "__main__":
    main()
