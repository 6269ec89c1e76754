//! The system's packages. Only Debian's are installed for the user; elsewhere they are named.

use crate::shell::{Result, Run, command};

pub(crate) fn has_apt() -> bool {
    cfg!(target_os = "linux") && command("apt-get", "--version").succeeds()
}

/// Installs Debian packages, unless they are there.
pub(crate) fn install(packages: &str) -> Result {
    if !has_apt() {
        eprintln!("this task needs what Debian calls {packages}; install what is missing");
        return Ok(());
    }
    let states =
        command("dpkg-query", "-W -f ${db:Status-Status}\\n").args(packages.split(' ')).output();
    if states.is_ok_and(|it| {
        it.status.success()
            && String::from_utf8_lossy(&it.stdout).lines().all(|state| state == "installed")
    }) {
        return Ok(());
    }
    apt("update")?;
    apt(&format!("install -y --no-install-recommends {packages}"))
}

pub(crate) fn apt(args: &str) -> Result {
    let launcher = if command("id", "-u").read()?.trim() == "0" { "env" } else { "sudo" };
    command(launcher, &format!("DEBIAN_FRONTEND=noninteractive apt-get -qq {args}")).run_aside()
}
