//! Work on all cores, with the results in the order of the items.

use std::sync::mpsc;
use std::thread;

/// Results that a thread may hold ready. It bounds the memory when the reader of the output is slow.
const MAX_WAITING: usize = 32;

/// The stack of each worker, which is as large as that of a main thread on Linux.
const STACK_BYTES: usize = 8 << 20;

/// Hands `consume` the results of `work`, each as soon as it and all before it are ready.
pub(super) fn map_in_order<Item: Sync, Done: Send, T>(
    items: &[Item],
    work: impl Fn(&Item) -> Done + Sync,
    consume: impl FnOnce(&mut dyn Iterator<Item = Done>) -> T,
) -> T {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let threads = cores.min(items.len());
    let work = &work;
    thread::scope(|scope| {
        let spawn = |first: usize| {
            let (sender, receiver) = mpsc::sync_channel(MAX_WAITING);
            let mut share = items.iter().skip(first).step_by(threads);
            let run = move || share.try_for_each(|item| sender.send(work(item)).ok());
            _ = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, run);
            receiver
        };
        let receivers: Vec<_> = (0..threads).map(spawn).collect();
        // The share of a thread that could not start is done here.
        let mut results = items
            .iter()
            .zip(receivers.iter().cycle())
            .map(|(item, receiver)| receiver.recv().unwrap_or_else(|_| work(item)));
        consume(&mut results)
    })
}
