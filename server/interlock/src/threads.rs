//! The threads that the commands work on.

use anyhow::Context;

use crate::STACK_BYTES;

/// Under a cap on the address space, the pool's stacks get one part in so many.
const PARTS_OF_ADDRESS_SPACE: u64 = 4;

/// One thread for each core, or as `RAYON_NUM_THREADS` says, as far as their stacks fit.
pub(crate) fn start_pool() -> anyhow::Result<()> {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|it| it.parse().ok());
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let wanted: usize = asked.filter(|&it| it > 0).unwrap_or_else(cores);
    let room = address_space().unwrap_or(u64::MAX) / PARTS_OF_ADDRESS_SPACE / STACK_BYTES as u64;
    let threads = room.clamp(1, wanted as u64) as usize;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    pool.build_global().context("cannot start threads")
}

#[cfg(target_os = "linux")]
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<u64> {
    None
}
