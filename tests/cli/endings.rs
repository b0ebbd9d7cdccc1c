//! A closed pipe, Ctrl-C, a full disk and a read-only place each end cleanly.

use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use crate::harness::Sandbox;

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("compile 2^64-59 --flat -O0 --target braket -o -");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr)), (Some(0), "".into()));
}

#[test]
fn ctrl_c_leaves_the_old_file_and_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.write("kept.qasm", "precious");
    let mut child = sandbox.command("compile 2^64-59 -O3 -o kept.qasm").stderr(Stdio::null()).spawn().unwrap();
    while sandbox.list(".").len() < 2 && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(5));
    }
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((sandbox.list("."), sandbox.read("kept.qasm")), (vec!["kept.qasm".to_owned()], "precious".to_owned()));
}

#[test]
fn a_full_disk_leaves_the_old_file_and_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.write("kept.qasm", "precious");
    // A limit on file size fails a write partway, as a full disk does.
    let printed = sandbox.shell("trap '' XFSZ; ulimit -f 8; primeq compile 251 --flat -o kept.qasm; echo exit $?");
    assert!(
        printed.contains("cannot write kept.qasm")
            && printed.contains("free some space")
            && printed.ends_with("exit 2\n"),
        "{printed}"
    );
    assert_eq!((sandbox.list("."), sandbox.read("kept.qasm")), (vec!["kept.qasm".to_owned()], "precious".to_owned()));
    if cfg!(target_os = "linux") {
        sandbox.refused("compile 13 -o /dev/full", &["free some space"]);
        assert!(sandbox.shell("primeq report 13 > /dev/full; echo exit $?").ends_with("exit 2\n"));
    }
}

#[test]
fn a_place_that_cannot_be_written_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("locked.qasm", "precious");
    fs::set_permissions(sandbox.path("locked.qasm"), fs::Permissions::from_mode(0o444)).unwrap();
    sandbox.refused("compile 13 -o locked.qasm", &["cannot write locked.qasm", "choose a place"]);
    sandbox.refused("compile 13 -o locked.qasm/inside.qasm", &["cannot write", "choose a place"]);
    sandbox.refused("compile 13 -o .", &["folder"]);
    assert_eq!(
        (sandbox.list("."), sandbox.read("locked.qasm")),
        (vec!["locked.qasm".to_owned()], "precious".to_owned())
    );
}

#[test]
fn a_place_that_cannot_be_written_is_refused_before_the_work() {
    let sandbox = Sandbox::new();
    sandbox.write("locked", "precious");
    fs::set_permissions(sandbox.path("locked"), fs::Permissions::from_mode(0o444)).unwrap();
    // If its work came first, each of these would end in another way.
    for line in [
        "test 13 --runner manual --certificate",
        "optimize missing -o",
        "analyze missing --html",
        "report 15 --base 5 -o",
    ] {
        for place in ["locked", "locked/inside", "locked/deep/inside"] {
            sandbox.refused(&format!("{line} {place}"), &["cannot write locked", "choose a place"]);
        }
    }
    sandbox.refused("optimize missing -o new/folder/c.qasm", &["cannot read missing"]);
    assert_eq!((sandbox.list("."), sandbox.read("locked")), (vec!["locked".to_owned()], "precious".to_owned()));
}

#[test]
fn a_read_only_folder_is_named_and_stays_as_it_was() {
    let sandbox = Sandbox::new();
    // Root may write anywhere, so it lets another user run a copy of the binary.
    sandbox.shell("cp \"$(command -v primeq)\" . && chmod 555 primeq .");
    for line in ["compile 13", "compile 13 -o c.qasm", "test 13 --runner manual", "test 13 --certificate c.json"] {
        let mut command = Command::new(sandbox.path("primeq"));
        if rustix::process::geteuid().is_root() {
            command.uid(65534);
        }
        let output = command.args(line.split(' ')).current_dir(sandbox.path(".")).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && message.contains("denied") && message.contains("choose"),
            "{message}"
        );
    }
    assert_eq!(sandbox.list("."), ["primeq"]);
    sandbox.shell("chmod 700 .");
}

#[test]
fn writing_through_a_link_keeps_the_link() {
    let sandbox = Sandbox::new();
    sandbox.write("real.qasm", "old");
    std::os::unix::fs::symlink("real.qasm", sandbox.path("link.qasm")).unwrap();
    sandbox.ok("compile 13 -o link.qasm");
    assert!(sandbox.path("link.qasm").is_symlink() && sandbox.read("real.qasm").contains("OPENQASM"));
}
