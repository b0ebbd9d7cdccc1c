//! Programs that are read, and the gates that they give.

use primeq_circuit::Gate::*;
use primeq_circuit::{Angle, Bit, Controlled as C, Qubit, Register, Role, Step};

use crate::{circuit, gates};

const A: Qubit = Qubit(0);
const B: Qubit = Qubit(1);
const D: Qubit = Qubit(2);

#[test]
fn each_dialect_maps_to_the_same_gates() {
    let (quarter, eighth, small) = (Angle::QUARTER, Angle::EIGHTH, Angle::new(1, 5));
    let expected = [
        Cx(A, B),
        Ccx(A, B, D),
        Phase(A, -quarter),
        Phase(B, -eighth),
        Phase(D, small),
        CPhase(B, A, small),
        Sx(A),
        Measure(D, Bit(0)),
    ];
    let qasm3 = "OPENQASM 3.0; include \"stdgates.inc\"; qubit[3] q; bit[1] m;
        cx q[0], q[1]; ccx q[0], q[1], q[2]; sdg q[0]; tdg q[1]; p(pi/16) q[2]; cp(0.19634954084936207) q[1], q[0];
        sx q[0]; m[0] = measure q[2];";
    let qasm2 = "OPENQASM 2.0; include \"qelib1.inc\"; gate sx a0 { h a0; s a0; h a0; } qreg q[3]; creg m[1];
        CX q[0],q[1]; ccx q[0],q[1],q[2]; sdg q[0]; tdg q[1]; u1(pi/2^4) q[2]; cu1(1/16*pi) q[1],q[0];
        sx q[0]; measure q[2] -> m[0];";
    let braket = "OPENQASM 3; qubit[3] q; bit[1] m;
        cnot q[0], q[1]; ccnot q[0], q[1], q[2]; si q[0]; ti q[1]; phaseshift(π/2**4) q[2];
        cphaseshift(τ/32) q[1], q[0]; v q[0]; m[0] = measure q[2];";
    for source in [qasm3, qasm2, braket] {
        assert_eq!(gates(source), expected, "{source}");
    }
}

#[test]
fn rarer_gates_stay_single() {
    let (half, quarter, eighth) = (Angle::HALF, Angle::QUARTER, Angle::EIGHTH);
    let source = "qubit a; qubit b; qubit d; y a; rx(pi/2) a; ry(pi/4) a; rz(pi/4) a; u3(pi/2, pi/4, pi) a; cz a, b;
        cy a, b; ch a, b; crx(pi) a, b; cry(2*pi) a, b; crz(-pi/2) a, b; swap b, a; cswap d, a, b; reset d; id a;";
    let expected = [
        Y(A),
        Rx(A, quarter),
        Ry(A, eighth),
        Rz(A, eighth),
        U(A, [quarter, eighth, half]),
        CPhase(A, B, half),
        Controlled(A, B, C::Y),
        Controlled(A, B, C::H),
        Controlled(A, B, C::Rx(quarter)),
        Controlled(A, B, C::Ry(half)),
        Controlled(A, B, C::Rz(-eighth)),
        Swap(B, A),
        CSwap(D, A, B),
        Reset(D),
    ];
    assert_eq!(gates(source), expected);
}

#[test]
fn a_file_may_redefine_a_standard_name() {
    assert_eq!(gates("gate sx a { y a; } gate swap a, b { cx b, a; } sx $0; swap $0, $1;"), [Y(A), Cx(B, A)]);
    assert_eq!(gates("x $0; gate x a { x a; y a; } x $0;"), [X(A), X(A), Y(A)]);
    // The standard gates that are built from others keep their meaning.
    assert_eq!(gates("gate cx a, b { } rzz(pi) $0, $1;"), [Cx(A, B), Rz(B, Angle::HALF), Cx(A, B)]);
}

#[test]
fn parameters_bind_by_position() {
    let source = "const int n = 2; gate g(zz, aa) a { rx(zz - aa) a; } gate f(t) a { g(t, -t/n) a; } f(pi/3) $0;";
    assert_eq!(gates(source), [Rx(A, Angle::QUARTER)]);
}

#[test]
fn arithmetic_has_the_usual_precedence() {
    let cases = [
        ("-2**2 + 5", 1.0),
        ("2**3**0", 2.0),
        ("2**-1", 0.5),
        ("3 - 1 - 1", 1.0),
        ("8/2/2", 2.0),
        ("pi*-0.5", -std::f64::consts::FRAC_PI_2),
        ("15.7e-1", 1.57),
        (".5 + 1.", 1.5),
        ("1_0.0E-31", 1e-30),
        ("0x1e-0b11101", 1.0),
        ("sqrt(4) * cos(0) * ln(euler)", 2.0),
    ];
    for (text, radians) in cases {
        assert_eq!(gates(&format!("rx({text}) $0;")), [Rx(A, Angle::from_radians(radians).unwrap())], "{text}");
    }
}

#[test]
fn registers_broadcast_and_slice() {
    assert_eq!(gates("qubit[2] q; qubit r; cx q, r;"), [Cx(A, D), Cx(B, D)]);
    assert_eq!(gates("qubit[3] q; cx q[0:1], q[1:]; x q[-1]; h q[2:-2:0];"), [Cx(A, B), Cx(B, D), X(D), H(D), H(A)]);
    let measured = [Measure(A, Bit(1)), Measure(B, Bit(2))];
    assert_eq!(gates("qreg q[2]; creg w[1]; creg c[2]; measure q -> c;"), measured);
    assert_eq!(gates("qubit[2] q; bit w; bit[2] c = measure q;"), measured);
    assert_eq!(gates("qubit[2] q; barrier; barrier q[1];"), [Barrier(A), Barrier(B), Barrier(B)]);
}

#[test]
fn registers_keep_their_names() {
    let read = circuit("qreg x[2]; qreg xx[1]; creg none[0]; creg t[1]; x x[1]; x xx[0]; t[0] = measure x[0];");
    assert_eq!(read.qubit_registers(), [Register::new("x", 2), Register::new("xx", 1)]);
    assert_eq!(read.bit_registers(), [Register::new("t", 1)]);
    assert_eq!(read.ops().map(|op| op.gate).collect::<Vec<_>>(), [X(B), X(D), Measure(A, Bit(0))]);
    assert_eq!(circuit("bit q; q = measure $4;").qubit_registers(), [Register::new("q_", 5)]);
}

#[test]
fn layout_does_not_matter() {
    let source = "\u{feff}// é\r\nOPENQASM 3.0 ;\r#pragma qdk.qir.profile Base\n@note any text\nqubit [ 2 ] θ ;\n\
        opaque unused(t) a; gphase(0.2);; cx/* c */θ [ 0 ]\u{a0},\tθ[1] ; // no newline";
    assert_eq!(gates(source), [Cx(A, B)]);
}

#[test]
fn long_definitions_are_stored_once() {
    let body = "x a; cx a, b; ".repeat(5);
    let read = circuit(&format!("gate G a, b {{ {body} }} gate g a, b {{ G b, a; barrier a; }} G $0, $1; g $0, $1;"));
    let calls: Vec<_> = read.root().expand().collect();
    let [Step::Call(first, _), Step::Call(second, _)] = &calls[..] else { panic!("expected two calls: {calls:?}") };
    assert_eq!((first.role(), second.role()), (Role::Fixed, Role::Frame(0)));
    assert_ne!(first.name(), second.name());
    assert!(matches!(second.expand().next(), Some(Step::Call(inner, _)) if inner == *first));
    let expected = [[X(A), Cx(A, B)].repeat(5), [X(B), Cx(B, A)].repeat(5), vec![Barrier(A)]].concat();
    assert_eq!(read.ops().map(|op| op.gate).collect::<Vec<_>>(), expected);
}

#[test]
fn tidy_statements_read_like_untidy_ones() {
    let names = ["x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "cx", "cz", "swap", "ccx", "cswap"];
    let operands =
        ["q[0]", "q[9]", "q[10]", "q[987654]", "q[0012]", "qq[1]", "seven77[0]", "eight888[1]", "q[00000001]"];
    let mut source = "qreg qq[2]; qreg q[987655]; qreg seven77[1]; qreg eight888[2]; gate y a { h a; }\n".to_owned();
    for (n, name) in names.iter().enumerate() {
        for first in 0..operands.len() {
            let count = 1 + usize::from(n >= 9) + usize::from(n >= 12);
            let on: Vec<&str> = operands.iter().cycle().skip(first).take(count).copied().collect();
            source += &format!("{name} {};\n", on.join([",", ", "][first % 2]));
        }
    }
    assert_eq!(gates(&source), gates(&source.replace('[', " [")));
}

#[test]
fn a_repeated_call_reads_like_its_first() {
    let body = "x a; cx a, b; ".repeat(5);
    let (forward, back) = ([X(A), Cx(A, B)].repeat(5), [X(B), Cx(B, A)].repeat(5));
    let head = format!("qubit[2] q; bit w; gate g a, b {{ {body} }}\n");
    let calls = "g q[0], q[1];\ng q[0], q[1];\ng q[1], q[0]; // x\ng q[1], q[0]; // x q[0];\nif (w) g q[0], q[1];\n";
    let read = circuit(&format!("{head}{calls}g q[0], q[1];"));
    let expected = [&forward[..], &forward, &back, &back, &forward, &forward].concat();
    assert_eq!(read.ops().map(|op| op.gate).collect::<Vec<_>>(), expected);
    assert!(read.ops().map(|op| op.condition.is_some()).eq((0..60).map(|i| i / 10 == 4)));

    let rccx = "rccx $0, $1, $2;\n";
    assert_eq!(gates(&format!("{rccx}{rccx}gate rccx a, b, c {{ y c; }}\n{rccx}"))[18..], [Y(D)]);
}
