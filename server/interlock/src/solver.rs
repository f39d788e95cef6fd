//! Z3 runs in copies of this executable, so that its crashes and hangs cost one proof.

use ide::{Solver, WorkerCommand};

use crate::commands::Status;

pub(crate) const WORKER_COMMAND: &str = "solver-worker";

pub(crate) fn in_workers() -> Solver {
    // On Linux this name outlives the file, which an upgrade may replace under a running server.
    let own_image = std::path::PathBuf::from(format!("/proc/{}/exe", std::process::id()));
    let program = if own_image.exists() { Ok(own_image) } else { std::env::current_exe() };
    program.map_or_else(
        |_| Solver::default(),
        |program| {
            Solver::with_workers(WorkerCommand { program, arguments: vec![WORKER_COMMAND.into()] })
        },
    )
}

pub(crate) fn serve() -> anyhow::Result<Status> {
    // A worker leaves when its input closes, but one that is suspended would not notice.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL));
    ide::serve_solver()?;
    Ok(Status::Clean)
}
