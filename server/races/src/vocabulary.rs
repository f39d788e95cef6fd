//! What the names of the libraries mean. Going by name alone makes every lifted spelling of an
//! operation the same operation, whether or not its package has a model.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Flavour {
    TVar,
    TMVar,
    MVar,
    IORef,
    Queue,
    Semaphore,
}

/// An operation on one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    New,
    NewEmpty,
    Read,
    /// A read that is a transaction of its own.
    ReadAlone,
    TryRead,
    Write,
    AtomicModify,
    Take,
    TryTake,
    Put,
    TryPut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Variable(Flavour, Primitive),
    Pure,
    Bind,
    Then,
    Before,
    Map,
    Replace,
    Ap,
    /// Runs its last argument, as `liftIO` does.
    Lift,
    /// Runs its last argument, and goes on even if that fails.
    Contain,
    /// Runs its first argument, as `evalStateT` does.
    RunFirst,
    /// Hands its argument a function that changes nothing here, as `withRunInIO` does.
    Unlift,
    Ask,
    Asks,
    View,
    Local,
    RunReader,
    Fail,
    Retry,
    Empty,
    OrElse,
    Catch,
    Finally,
    OnException,
    Atomically,
    Spawn,
    Concurrently,
    /// Repeats its last argument.
    Repeat,
    Traverse,
    Fold,
    TraverseConcurrently,
    ReplicateConcurrently,
}

/// An operation, and how many arguments make it an action.
pub(crate) fn operation(name: &str) -> Option<(Operation, usize)> {
    use Operation::*;
    if let Some((flavour, primitive, arity)) = primitive(name) {
        return Some((Variable(flavour, primitive), arity));
    }
    Some(match name {
        "pure" | "return" | "evaluate" => (Pure, 1),
        ">>=" => (Bind, 2),
        ">>" | "*>" => (Then, 2),
        "<*" => (Before, 2),
        "fmap" => (Map, 2),
        "<$" => (Replace, 2),
        "<*>" => (Ap, 2),
        "liftIO" | "lift" | "liftBase" | "liftSTM" | "unsafeIOToSTM" | "interruptible" => (Lift, 1),
        "runExceptT" | "runMaybeT" | "tryAny" => (Contain, 1),
        "timeout" | "tryJust" => (Contain, 2),
        "evalStateT" => (RunFirst, 2),
        "withRunInIO" | "liftBaseWith" => (Unlift, 1),
        "ask" => (Ask, 0),
        "asks" | "reader" | "gets" => (Asks, 1),
        "view" => (View, 1),
        "local" | "withReaderT" => (Local, 2),
        "runReaderT" => (RunReader, 2),
        "throwIO" | "throwM" | "throw" | "throwSTM" | "throwError" | "throwE" | "throwString"
        | "ioError" | "fail" | "error" | "die" | "exitWith" => (Fail, 1),
        "exitFailure" | "exitSuccess" | "undefined" => (Fail, 0),
        "retry" | "retrySTM" => (Retry, 0),
        "empty" | "mzero" => (Empty, 0),
        "orElse" | "<|>" | "mplus" => (OrElse, 2),
        "catch" | "catchSTM" | "catchError" | "catchE" | "catchAny" | "catchAll" | "catches"
        | "catchIOError" => (Catch, 2),
        "finally" => (Finally, 2),
        "onException" => (OnException, 2),
        "atomically" => (Atomically, 1),
        "forkIO" | "forkOS" | "fork" => (Spawn, 1),
        "concurrently" | "concurrently_" | "race" | "race_" => (Concurrently, 2),
        "forever" => (Repeat, 1),
        "replicateM" | "replicateM_" => (Repeat, 2),
        "traverse" | "traverse_" | "mapM" | "mapM_" => (Traverse, 2),
        "foldM" | "foldM_" | "foldlM" => (Fold, 3),
        "mapConcurrently" | "mapConcurrently_" => (TraverseConcurrently, 2),
        "replicateConcurrently" | "replicateConcurrently_" => (ReplicateConcurrently, 2),
        _ => return None,
    })
}

fn primitive(name: &str) -> Option<(Flavour, Primitive, usize)> {
    use Flavour::*;
    use Primitive::*;
    Some(match name {
        "newTVar" | "newTVarIO" | "newTVarConc" => (TVar, New, 1),
        "readTVar" => (TVar, Read, 1),
        "readTVarIO" | "readTVarConc" => (TVar, ReadAlone, 1),
        "writeTVar" => (TVar, Write, 2),
        "newTMVar" | "newTMVarIO" => (TMVar, New, 1),
        "newEmptyTMVar" | "newEmptyTMVarIO" => (TMVar, NewEmpty, 0),
        "readTMVar" => (TMVar, Read, 1),
        "tryReadTMVar" => (TMVar, TryRead, 1),
        "writeTMVar" => (TMVar, Write, 2),
        "takeTMVar" => (TMVar, Take, 1),
        "tryTakeTMVar" => (TMVar, TryTake, 1),
        "putTMVar" => (TMVar, Put, 2),
        "tryPutTMVar" => (TMVar, TryPut, 2),
        "newMVar" => (MVar, New, 1),
        "newEmptyMVar" => (MVar, NewEmpty, 0),
        "readMVar" => (MVar, Read, 1),
        "tryReadMVar" => (MVar, TryRead, 1),
        "takeMVar" => (MVar, Take, 1),
        "tryTakeMVar" => (MVar, TryTake, 1),
        "putMVar" => (MVar, Put, 2),
        "tryPutMVar" => (MVar, TryPut, 2),
        "newIORef" => (IORef, New, 1),
        "readIORef" => (IORef, Read, 1),
        "writeIORef" | "atomicWriteIORef" => (IORef, Write, 2),
        "atomicModifyIORef" | "atomicModifyIORef'" => (IORef, AtomicModify, 2),
        "newTQueue" | "newTQueueIO" | "newTChan" | "newTChanIO" => (Queue, NewEmpty, 0),
        "newTBQueue" | "newTBQueueIO" => (Queue, NewEmpty, 1),
        "readTQueue" | "readTBQueue" | "readTChan" | "peekTQueue" | "peekTBQueue" => {
            (Queue, Take, 1)
        }
        "writeTQueue" | "writeTBQueue" | "writeTChan" => (Queue, Put, 2),
        "waitTSem" | "waitQSem" => (Semaphore, Take, 1),
        "signalTSem" | "signalQSem" => (Semaphore, Put, 1),
        "waitQSemN" => (Semaphore, Take, 2),
        "signalQSemN" => (Semaphore, Put, 2),
        _ => return None,
    })
}

/// The module of the library whose definition of `name` is looked through.
pub(crate) fn model(name: &str) -> Option<&'static str> {
    Some(match name {
        "id" | "const" | "." | "flip" | "$" | "fst" | "snd" | "<$>" | "otherwise" | "not"
        | "&&" | "||" | "$!" | "liftA2" => "Interlock.Base",
        "&" | "<&>" | "$>" | "void" | "maybe" | "either" | "bool" | "fromMaybe" | "isJust"
        | "isNothing" | "curry" | "uncurry" | "on" | "fix" | ">>>" | "<<<" | "subtract" => {
            "Interlock.Data"
        }
        "when" | "unless" | "guard" | "=<<" | ">=>" | "<=<" | "<$!>" | "join" | "liftM"
        | "liftM2" | "liftA3" | "whenM" | "unlessM" | "ifM" | "whenJust" | "optional" => {
            "Interlock.Monad"
        }
        "for" | "for_" | "forM" | "forM_" | "sequence_" | "sequenceA_" => "Interlock.Foldable",
        "handle"
        | "try"
        | "bracket"
        | "bracket_"
        | "bracketOnError"
        | "mask"
        | "mask_"
        | "uninterruptibleMask"
        | "uninterruptibleMask_" => "Interlock.Exception",
        "forkOn" | "forkIOWithUnmask" | "forkFinally" | "swapMVar" | "withMVar" | "modifyMVar"
        | "modifyMVar_" | "withMVarMasked" | "modifyMVarMasked" | "modifyMVarMasked_"
        | "isEmptyMVar" | "modifyIORef" | "modifyIORef'" => "Interlock.IO",
        "check" | "modifyTVar" | "modifyTVar'" | "stateTVar" | "swapTVar" | "swapTMVar"
        | "isEmptyTMVar" => "Interlock.STM",
        "async" | "withAsync" | "wait" | "waitCatch" | "cancel" | "link" | "forConcurrently"
        | "forConcurrently_" => "Interlock.Async",
        "checkSTM" | "handleAny" => "Interlock.Lifted",
        _ => return None,
    })
}

/// Whether a function of this name means the library's, even where a project defines it.
pub(crate) fn is_variable_operation(name: &str) -> bool {
    (name.contains("TVar") || name.contains("MVar"))
        && (primitive(name).is_some() || model(name).is_some())
}

/// The most that a function can reach. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effect {
    /// It writes an `IORef`, which matters only to a caller that forks.
    References,
    Variables,
    Locks,
}

/// A function that mentions a name with an effect is worth a summary.
pub(crate) fn effect(name: &str) -> Option<Effect> {
    if is_concurrent(name) {
        Some(if name.contains("MVar") { Effect::Locks } else { Effect::Variables })
    } else {
        matches!(name, "writeIORef" | "atomicWriteIORef" | "modifyIORef" | "modifyIORef'")
            .then_some(Effect::References)
    }
}

pub(crate) fn is_concurrent(name: &str) -> bool {
    use Operation::*;
    is_variable_operation(name)
        || matches!(name, "async" | "withAsync" | "forConcurrently" | "forConcurrently_")
        || matches!(name, "forkOn" | "forkIOWithUnmask" | "forkFinally" | "waitQSem" | "waitTSem")
        || matches!(
            operation(name),
            Some((
                Atomically | Spawn | Concurrently | TraverseConcurrently | ReplicateConcurrently,
                _
            ))
        )
}

/// Whether unseen code of this name probably runs its callback under a lock.
pub(crate) fn sounds_like_lock(name: &str) -> bool {
    let name = name.as_bytes();
    let is = |text: &[u8], word: &str| text.eq_ignore_ascii_case(word.as_bytes());
    let has_word_at = |at: usize| {
        let has = |word: &str| name.get(at..at + word.len()).is_some_and(|it| is(it, word));
        match name[at].to_ascii_lowercase() {
            b'l' => has("lock") && !matches!(name[..at], [.., b'b' | b'B' | b'c' | b'C']),
            b'm' => has("mutex") || has("mvar"),
            b's' => has("semaphore") || has("synchroni") || is(&name[at..], "sem"),
            b'e' => has("exclusive"),
            b'c' => has("critical"),
            b'w' => has("withvar"),
            _ => false,
        }
    };
    // Reflex runs the actions of events one at a time.
    ["with", "performEvent", "performEvent_"].iter().any(|word| is(name, word))
        || (0..name.len()).any(has_word_at)
}

/// Whether unseen code of this name runs its callback in the calling thread, by convention.
pub(crate) fn calls_back_at_once(name: &str) -> bool {
    let may_fork = ["Async", "Thread", "Fork", "Pool", "Server", "App", "Work", "Watch"];
    (name.starts_with("with") && !may_fork.iter().any(|word| name.contains(word)))
        || ["alloca", "catch", "handleJust", "while", "until"].iter().any(|it| name.starts_with(it))
        || matches!(name, "runStateT" | "execStateT" | "runWriterT" | "runResourceT" | "foldMap")
        || matches!(name, "foldrM" | "mapAccumM" | "concatMapM" | "mapMaybeM" | "traverseWithKey")
}

pub(crate) fn is_ordering(name: &str) -> bool {
    matches!(name, "<" | "<=" | ">" | ">=" | "compare")
}

/// Whether its result says something of how large its arguments are.
pub(crate) fn is_about_size(name: &str) -> bool {
    is_ordering(name)
        || matches!(name, "==" | "/=" | "+" | "-" | "*" | "fromIntegral")
        || matches!(name, "length" | "size" | "null" | "sum")
}

/// Whether it makes a number or a collection larger or smaller than it was.
pub(crate) fn is_relative_change(name: &str) -> bool {
    matches!(name, "+" | "-" | "succ" | "pred" | "++" | "<>" | "|>" | "<|" | "snoc" | "cons")
        || matches!(name, "drop" | "tail" | "init")
}

/// Whether it fails on an index or a key that is not there.
pub(crate) fn is_indexing(name: &str) -> bool {
    matches!(name, "!" | "!!" | "index" | "indexM" | "read" | "write" | "elemAt" | "peekElemOff")
        || matches!(name, "unsafeIndex" | "unsafeRead" | "unsafeWrite" | "readArray" | "writeArray")
}
