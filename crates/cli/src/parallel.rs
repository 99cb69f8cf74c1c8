use std::{
    collections::HashMap,
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use anyhow::Result;

/// Works on as many items at once as there are cores, so that short recordings fill them too. `take` gets each outcome
/// in the order of the items, as soon as it can, and stops the work by failing.
pub fn in_order<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(&T, R) -> Result<()>,
) -> Result<()> {
    let (next, work) = (&AtomicUsize::new(0), &work);
    thread::scope(|scope| {
        let (sender, outcomes) = mpsc::channel();
        for _ in 0..rayon::current_num_threads().min(items.len()) {
            let sender = sender.clone();
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let mut indices = indices.take_while(|&index| index < items.len());
            scope.spawn(move || indices.all(|index| sender.send((index, work(&items[index]))).is_ok()));
        }
        drop(sender);
        let (mut early, mut taken) = (HashMap::new(), 0);
        for (index, outcome) in outcomes {
            early.insert(index, outcome);
            while let Some(outcome) = early.remove(&taken) {
                take(&items[taken], outcome)?;
                taken += 1;
            }
        }
        Ok(())
    })
}
