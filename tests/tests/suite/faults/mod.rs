//! Nothing is lost when processes are killed, disks fill, clocks jump, writers crowd, or requests
//! are hostile. The loops are short, or with ROLEBOOK_TEST_LONG (`scripts/test faults`) long.

mod clock;
mod crowds;
mod kills;
mod promises;
mod requests;
mod storage;

use std::process::Command;

use crate::support::*;

fn rounds(short: usize, long: usize) -> usize {
    if std::env::var_os("ROLEBOOK_TEST_LONG").is_some() {
        long
    } else {
        short
    }
}

fn words(text: &str) -> Vec<String> {
    text.split(' ').map(str::to_owned).collect()
}

/// A file of people with a group and two grants each.
fn staff(prefix: &str, count: usize) -> String {
    let row = |number| format!("{prefix}{number},crew,project_viewer@a|project_editor@b\n");
    format!(
        "username,groups,access\n{}",
        (0..count).map(row).collect::<String>()
    )
}

fn cli(w: &World, location: &str, arguments: &[&str]) -> Command {
    let mut command = rolebook(w.folder.path());
    command.args(["--json", "--db", location]).args(arguments);
    command
}

/// Linux namespaces of the test's own, in which it can mount a disk or have no network but
/// loopback.
struct Sandbox {
    _holder: Running,
    /// The start of a command that runs inside.
    enter: Vec<String>,
}

impl Sandbox {
    fn new(namespace: &str, set_up: &str) -> Self {
        let script = format!("PATH=$PATH:/sbin:/usr/sbin; {set_up} && echo ready && exec cat");
        let holder = Running::start(Command::new("unshare").args([
            "--user",
            "--map-root-user",
            namespace,
            "sh",
            "-c",
            &script,
        ]));
        assert_eq!(holder.line(), "ready");
        let enter = words(&format!(
            "nsenter --target {} --user --preserve-credentials {namespace}",
            holder.child.id()
        ));
        Self {
            _holder: holder,
            enter,
        }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.enter[0]);
        command.args(&self.enter[1..]);
        command
    }

    fn shell(&self, script: &str) {
        let done = finish(self.command().args(["sh", "-c", script]), "");
        assert_eq!(done.status, 0, "{script}: {}", done.err);
    }
}
