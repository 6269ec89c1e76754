//! The system's packages. Only Debian's are installed, and only with the user's consent.

use std::io::{self, IsTerminal};

use crate::shell::{Result, Run, command};

pub(crate) fn has_apt() -> bool {
    cfg!(target_os = "linux") && command("apt-get", "--version").succeeds()
}

/// Installs Debian packages, unless they are there. Without consent the task goes on, since the user
/// may have the programs from elsewhere.
pub(crate) fn install(packages: &str) -> Result {
    if !has_apt() {
        eprintln!("this task needs what Debian calls {packages}; install what is missing");
        return Ok(());
    }
    if are_installed(packages) {
        return Ok(());
    }
    apt(&["update", &format!("install -y --no-install-recommends {packages}")])
}

fn are_installed(packages: &str) -> bool {
    let mut query = command("dpkg-query", "-W -f ${db:Status-Status}\\n");
    let Ok(output) = query.args(packages.split(' ')).output() else { return false };
    let states = String::from_utf8_lossy(&output.stdout);
    output.status.success() && states.lines().all(|state| state == "installed")
}

/// Runs apt-get once with each of these arguments, or only prints the commands if it may not.
pub(crate) fn apt(steps: &[&str]) -> Result {
    let is_root = command("id", "-u").read()?.trim() == "0";
    eprintln!("this task needs to run:");
    for step in steps {
        eprintln!("    {}apt-get {step}", if is_root { "" } else { "sudo " });
    }
    if !has_consent()? {
        eprintln!("that was not run; run it yourself, or set CI=true to allow it");
        return Ok(());
    }
    let launcher = if is_root { "env" } else { "sudo" };
    for step in steps {
        command(launcher, &format!("DEBIAN_FRONTEND=noninteractive apt-get -qq {step}"))
            .run_aside()?;
    }
    Ok(())
}

fn has_consent() -> Result<bool> {
    let is_ci =
        std::env::var("CI").is_ok_and(|value| !matches!(value.as_str(), "" | "0" | "false"));
    if is_ci || !io::stdin().is_terminal() {
        return Ok(is_ci);
    }
    eprint!("run it now? [y/N] ");
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    Ok(matches!(answer.trim(), "y" | "Y" | "yes"))
}
