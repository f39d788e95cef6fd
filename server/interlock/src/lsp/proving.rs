//! The proofs of one open file in one revision, shared out among threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use base::{SourceFile, TextSize};
use ide::{Analysis, Cancellable, Proof};

#[derive(Default)]
pub(super) struct Proving(Mutex<State>);

#[derive(Default)]
struct State {
    proofs: Option<Vec<Proof>>,
    begun: usize,
    running: Vec<usize>,
    /// How many had ended when the editor was last told.
    shown: usize,
    is_over: bool,
}

#[derive(PartialEq, Eq)]
pub(super) enum Share {
    /// Every proof has ended, and it falls to this thread to say so.
    Last,
    Other,
}

pub(super) struct Interim {
    pub(super) ended: Vec<Proof>,
    pub(super) open: Vec<Proof>,
}

impl Proving {
    /// Runs proofs, from the one at `edit` on, until none is left to begin.
    pub(super) fn take_part(
        &self,
        analysis: &Analysis,
        file: SourceFile,
        edit: TextSize,
    ) -> Cancellable<Share> {
        if self.state().proofs.is_none() {
            let proofs = analysis.proofs(file, edit)?;
            self.state().proofs.get_or_insert(proofs);
        }
        let mut state = self.state();
        while let Some(&proof) = state.proofs.as_ref().and_then(|all| all.get(state.begun)) {
            let index = state.begun;
            state.begun += 1;
            state.running.push(index);
            drop(state);
            analysis.prove(proof)?;
            state = self.state();
            state.running.retain(|&it| it != index);
        }
        let is_last = state.running.is_empty() && !std::mem::replace(&mut state.is_over, true);
        Ok(if is_last { Share::Last } else { Share::Other })
    }

    /// How far it has come, if that is further than last time and not yet the end.
    pub(super) fn news(&self) -> Option<Interim> {
        let state = &mut *self.state();
        let count = state.begun - state.running.len();
        if state.is_over || std::mem::replace(&mut state.shown, count) == count {
            return None;
        }
        let mut interim = Interim { ended: Vec::new(), open: Vec::new() };
        for (index, &proof) in state.proofs.as_ref()?.iter().enumerate() {
            match index < state.begun && !state.running.contains(&index) {
                true => interim.ended.push(proof),
                false => interim.open.push(proof),
            }
        }
        Some(interim)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
