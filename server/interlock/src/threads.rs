//! The threads that the commands work on.

use anyhow::Context;

use crate::STACK_BYTES;

/// The address space that the allocator, the libraries and the command's own thread reserve.
const RESERVED_BYTES: u64 = 1536 << 20;
pub(crate) const CANNOT_START: &str =
    "cannot start a thread; under `ulimit -v`, allow 2 GB or more";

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
