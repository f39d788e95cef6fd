//! The threads that the commands work on, and the address space that they need.

use anyhow::Context;

use crate::STACK_BYTES;

/// The address space that the allocator, the libraries and the command's own thread reserve.
const RESERVED_BYTES: u64 = 512 << 20;
pub(crate) const CANNOT_START: &str =
    "cannot start a thread; under `ulimit -v`, allow 1 GB or more";

/// The allocator reserves a gigabyte at its first use if it can, which under `ulimit -v` may leave
/// no room for stacks. Only the environment can tell it otherwise, so the process starts again.
#[cfg(unix)]
pub(crate) fn spare_address_space() {
    use std::os::unix::process::CommandExt;

    const SETTING: &str = "MIMALLOC_ARENA_RESERVE";
    if address_space().is_some()
        && std::env::var_os(SETTING).is_none()
        && let Ok(program) = std::env::current_exe()
    {
        let mut again = std::process::Command::new(program);
        // It returns only if it fails, and then this process may still do.
        _ = again.args(std::env::args_os().skip(1)).env(SETTING, "32MiB").exec();
    }
}

#[cfg(not(unix))]
pub(crate) fn spare_address_space() {}

/// One thread for each core, or as `RAYON_NUM_THREADS` says, as far as their stacks fit.
pub(crate) fn start_pool() -> anyhow::Result<()> {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|it| it.parse().ok());
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let wanted: usize = asked.filter(|&it| it > 0).unwrap_or_else(cores);
    // Half of the rest is left for the heap.
    let spare = address_space().unwrap_or(u64::MAX).saturating_sub(RESERVED_BYTES);
    let room = spare / 2 / STACK_BYTES as u64;
    let threads = room.clamp(1, wanted as u64) as usize;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    pool.build_global().context(CANNOT_START)
}

#[cfg(target_os = "linux")]
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<u64> {
    None
}
