"""`--runner qiskit`, on Aer, on a fake device, and against a stand-in for IBM's service. Nothing leaves the machine."""

import importlib.util
import os
import re
import shlex
import sys
from pathlib import Path

import pytest
from law import assert_law

PYTHON = shlex.quote(sys.executable)
# The runner finds `python3` on the path, as it does for a user in a virtual environment.
ENV = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
SEVEN = ["test", 7, "--base", 3, "--arch", "table", "--runner", "qiskit"]


def test_seven_is_proved_under_the_noise_of_torino(primeq):
    done = primeq(*SEVEN, "--backend", "fake_torino", "--shots", 2000, env=ENV)
    assert "7 is prime" in done.stdout
    assert int(re.search(r"(\d+) two-qubit gates", done.stderr)[1]) < 100


def test_aer_gives_the_law_and_one_seed_gives_one_sample(primeq):
    # A file of the user's must not stand in for a package.
    (primeq.folder / "qiskit.py").write_text("raise SystemExit('imported from the working folder')")
    command = ["order", 13, "--base", 2, "--arch", "table", "--runner", "qiskit", "--shots", 2000, "--seed", 1]
    first, second = primeq.json(*command, env=ENV), primeq.json(*command, env=ENV)
    assert first["order"] == "12"
    assert first["counts"] == second["counts"]
    assert_law({int(outcome): shots for outcome, shots in first["counts"].items()}, 13, 2, 8)


@pytest.mark.parametrize("options", ["--arch vbe", "--arch windowed --target qasm3"])
def test_aer_takes_wide_circuits(primeq, options):
    state = primeq.json("test", 5, "--base", 2, *options.split(), "--runner", "qiskit", "--shots", 30, env=ENV)
    assert (state["verdict"], state["order"]) == ("prime", "4")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--python", f"{PYTHON} -S"], ["-m pip install qiskit qiskit-aer"]),
        (["--python", "./absent"], ["cannot start `./absent`", "--python"]),
        (["--backend", "fake_turino"], ["fake_torino"]),
        (["--backend", "fake_miami"], ["--qft full"]),
        (["--backend", "fake_armonk"], ["4 qubits"]),
        (["--aer-option", "metod=statevector"], ["'metod'", "method"]),
        (["--aer-option", "device=GPU"], ["GPU"]),
    ],
)
def test_a_refusal_names_the_remedy(primeq, options, words):
    message = primeq(*SEVEN, *options, code=2, env=ENV).stderr
    assert all(word in message for word in words), message
    assert "Traceback" not in message


def test_a_job_log_of_format_1_still_names_its_job(tmp_path):
    spec = importlib.util.spec_from_file_location(
        "runner", Path(__file__).parents[2] / "crates/cli/runners/qiskit_runner.py"
    )
    runner = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(runner)
    circuit, jobs = tmp_path / "circuit.qasm", tmp_path / "jobs.jsonl"
    circuit.write_bytes(b"OPENQASM 2.0;")
    # Frozen: every later version must read it.
    jobs.write_bytes((Path(__file__).parent / "fixtures/jobs-format-1.jsonl").read_bytes())
    logs = [runner.JobLog(runner.Request(circuit, "ibm_test", 100, seed, jobs, {})) for seed in (7, 8)]
    assert [log.waiting() for log in logs] == ["job-1", None]


def test_a_devices_job_is_sent_once_and_picked_up(primeq):
    python = f"{PYTHON} {shlex.quote(str(Path(__file__).with_name('offline_service.py')))}"
    device = ["--python", python, "--backend", "ibm_test"]

    def step(fate, *arguments, code):
        (primeq.folder / "fate").write_text(fate)
        done = primeq(*arguments, *device, code=code)
        return done.stdout + done.stderr, len(list(primeq.folder.glob("job-*")))

    text, jobs = step("ERROR", *SEVEN, "--dir", "run", "--shots", 100, code=2)
    assert ("sent job job-0" in text, "sends a new one" in text, jobs) == (True, True, 1), text
    text, jobs = step("QUEUED", "resume", "run", code=2)
    assert ("sent job job-1" in text, jobs) == (True, 2), text
    text, jobs = step("DONE", "resume", "run", code=0)
    assert ("picking up job job-1" in text, "7 is prime" in text, jobs) == (True, True, 2), text
