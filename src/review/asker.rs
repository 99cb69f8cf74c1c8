//! Asking the reader's worker for what depends on the page's state.

use engine::{
    Reply, Request,
    probe::{Measured, Probe},
};
use leptos::{prelude::*, task::spawn_local};

use super::Desk;

/// Makes `request` whenever what it reads changes. One is in flight at a time, and of those made meanwhile only the
/// last is sent. `answered` is not called once the component is gone, or once there is nothing to ask.
pub fn keep_asking(
    desk: Desk,
    request: impl Fn() -> Option<Request> + 'static,
    answered: impl Fn(Reply) + Copy + 'static,
) {
    let (next, is_wanted, is_busy) = (StoredValue::new(None), StoredValue::new(false), StoredValue::new(false));
    let fetch = move || async move {
        while let Some(request) = next.try_update_value(Option::take).flatten() {
            match desk.reader().ask(&request).await {
                Ok(reply) if is_wanted.try_get_value() == Some(true) => answered(reply),
                Ok(_) => {}
                Err(fault) => desk.notice.set(Some(fault.message)),
            }
        }
        is_busy.try_set_value(false);
    };
    Effect::new(move |_| {
        next.set_value(request());
        is_wanted.set_value(next.read_value().is_some());
        if is_wanted.get_value() && !is_busy.get_value() {
            is_busy.set_value(true);
            spawn_local(fetch());
        }
    });
}

/// The last measurement that has arrived; `None` while there is nothing to measure.
pub fn measure(desk: Desk, probe: impl Fn() -> Option<Probe> + Send + Sync + 'static) -> ReadSignal<Option<Measured>> {
    let (probe, (measured, set_measured)) = (Memo::new(move |_| probe()), signal(None));
    let request = move || {
        if probe.read().is_none() {
            set_measured.set(None);
        }
        probe.get().map(Request::Probe)
    };
    keep_asking(desk, request, move |reply| {
        if let Reply::Measured(answer) = reply {
            set_measured.set(Some(*answer));
        }
    });
    measured
}
