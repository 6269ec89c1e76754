//! Leaving no temporary file behind. Without a handler, a signal leaves one, as a kill does.

use sqltypes_table::remove_temporary_files;

fn clean_up_and_exit() {
    remove_temporary_files(|| std::process::exit(130));
}

pub(crate) fn install() {
    // This fails where interrupts are ignored, as in a background job. They then stay ignored,
    // which is right.
    let _ = ctrlc::try_set_handler(clean_up_and_exit);
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGTERM};
        let wanted =
            [SIGTERM].into_iter().chain((is_ignored(SIGHUP) == Some(false)).then_some(SIGHUP));
        if let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) {
            let _ = std::thread::Builder::new()
                .spawn(move || signals.forever().for_each(|_| clean_up_and_exit()));
        }
    }
}

/// Whether the process was started with this signal ignored, as `nohup` does. Only Linux can tell
/// us.
#[cfg(unix)]
fn is_ignored(signal: i32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u64::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}
