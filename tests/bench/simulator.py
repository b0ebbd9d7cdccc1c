"""`simulate` against QDK's sparse simulator, on the same file, for one shot."""

import os
import tempfile
import time
from pathlib import Path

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
    """Prints the figures."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "circuit.qasm"
        for modulus, base in CASES:
            seconds(PRIMEQ, "compile", modulus, "--base", base, "-o", path)
            primeq = seconds(PRIMEQ, "simulate", path, "--shots", 1, repeats=9)
            qdk = qdk_seconds(path.read_text())
            print(
                f"simulate, {modulus.bit_length()} bits: {primeq * 1e3:.0f} ms; QDK {qdk:.1f} s; "
                f"{qdk / primeq:.0f} times as fast"
            )


if __name__ == "__main__":
    main()
