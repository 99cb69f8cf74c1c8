use std::{cell::RefCell, collections::VecDeque, rc::Rc};

use engine::{Fault, Reply, Request};
use futures_channel::oneshot;
use js_sys::Array;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::{Blob, MessageEvent, Worker};

use super::shell;

const STOPPED: &str =
    "A background worker kept stopping, or could not start. Memory may be short. Your review is unharmed.";
/// A request that has brought this many workers down is not given to another.
const MOST_TRIES: u8 = 3;

/// A reply, and the files that travelled with it.
type Answer = (Reply, Vec<Blob>);

/// A worker, which answers requests in the order they were made. If it crashes, another takes them over.
pub struct Link(RefCell<State>);

#[derive(Default)]
struct State {
    life: Life,
    /// Counts the workers, so that one which was given up while it started is not used.
    generation: u32,
    waiting: VecDeque<Waiting>,
    /// What brings a new worker to the recording that the last one had.
    taken_up: Option<Array>,
    on_progress: Option<Box<dyn Fn(f64)>>,
}

#[derive(Default)]
enum Life {
    #[default]
    Stopped,
    Starting,
    Running(Worker),
}

struct Waiting {
    message: Array,
    takes_up: bool,
    tries: u8,
    asker: oneshot::Sender<Answer>,
}

impl Link {
    /// Its worker starts with the first request.
    pub fn idle() -> Rc<Self> {
        Rc::new(Self(RefCell::default()))
    }

    pub fn start() -> Rc<Self> {
        let link = Self::idle();
        link.replace_worker();
        link
    }

    /// Whatever it was doing is abandoned, and those who wait are told that it has stopped.
    pub fn restart(self: &Rc<Self>) {
        self.0.borrow_mut().waiting.clear();
        self.replace_worker();
    }

    /// As that, but its memory is given back until the next request.
    pub fn stop(&self) {
        let mut state = self.0.borrow_mut();
        state.waiting.clear();
        state.stop();
    }

    fn replace_worker(self: &Rc<Self>) {
        let (link, generation) = (self.clone(), self.0.borrow_mut().stop());
        self.0.borrow_mut().life = Life::Starting;
        spawn_local(async move {
            let worker = shell::start_worker().await;
            let is_wanted = link.0.borrow().generation == generation;
            match worker {
                Some(worker) if is_wanted => link.adopt(worker),
                Some(worker) => worker.terminate(),
                None if is_wanted => link.recover(),
                None => {}
            }
        });
    }

    fn adopt(self: &Rc<Self>, worker: Worker) {
        let (receiver, watcher) = (self.clone(), self.clone());
        let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event| receiver.0.borrow_mut().receive(&event));
        let on_error = Closure::<dyn Fn()>::new(move || watcher.recover());
        worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
        worker.set_onerror(Some(on_error.into_js_value().unchecked_ref()));
        let mut state = self.0.borrow_mut();
        if let Some(message) = state.taken_up.take() {
            state.waiting.push_front(Waiting { message, takes_up: true, tries: 0, asker: oneshot::channel().0 });
        }
        state.waiting.iter().for_each(|waiting| post(&worker, &waiting.message));
        state.life = Life::Running(worker);
    }

    /// With nothing to do, the next request starts the next worker, so one that cannot start is not tried for ever.
    fn recover(self: &Rc<Self>) {
        let mut state = self.0.borrow_mut();
        state.stop();
        state.waiting.front_mut().into_iter().for_each(|first| first.tries += 1);
        state.waiting.pop_front_if(|first| first.tries >= MOST_TRIES);
        if !state.waiting.is_empty() {
            drop(state);
            self.replace_worker();
        }
    }

    pub fn is_free(&self) -> bool {
        self.0.borrow().waiting.is_empty()
    }

    pub fn on_progress(&self, listener: impl Fn(f64) + 'static) {
        self.0.borrow_mut().on_progress = Some(Box::new(listener));
    }

    /// For a request whose failure the next one will show.
    pub fn tell(self: &Rc<Self>, request: &Request, files: &[Blob]) {
        drop(self.send(request, files));
    }

    fn send(self: &Rc<Self>, request: &Request, files: &[Blob]) -> oneshot::Receiver<Answer> {
        let (asker, answer) = oneshot::channel();
        let Ok(value) = serde_wasm_bindgen::to_value(request) else { return answer };
        let (message, takes_up) =
            (Array::of2(&value, &Array::from_iter(files)), matches!(request, Request::TakeUp { .. }));
        if matches!(self.0.borrow().life, Life::Stopped) {
            self.replace_worker();
        }
        let mut state = self.0.borrow_mut();
        if let Life::Running(worker) = &state.life {
            post(worker, &message);
        }
        state.waiting.push_back(Waiting { message, takes_up, tries: 0, asker });
        answer
    }

    pub async fn ask_with(self: &Rc<Self>, request: &Request, files: &[Blob]) -> Result<Answer, Fault> {
        match self.send(request, files).await {
            Ok((Reply::Failed(fault), _)) => Err(fault),
            answer => answer.map_err(|_| STOPPED.into()),
        }
    }

    pub async fn ask(self: &Rc<Self>, request: &Request) -> Result<Reply, Fault> {
        Ok(self.ask_with(request, &[]).await?.0)
    }
}

fn post(worker: &Worker, message: &Array) {
    worker.post_message(message).expect("plain data and blobs can be cloned");
}

impl State {
    fn receive(&mut self, event: &MessageEvent) {
        let message = Array::from(&event.data());
        let reply = serde_wasm_bindgen::from_value(message.get(0))
            .unwrap_or_else(|error| Reply::Failed(format!("A reply could not be read ({error}).").as_str().into()));
        if let Reply::Progress(share) = reply {
            self.on_progress.iter().for_each(|listener| listener(share));
        } else if let Some(waiting) = self.waiting.pop_front() {
            if waiting.takes_up {
                self.taken_up = Some(waiting.message);
            }
            // The asker may have lost interest.
            let _ = waiting.asker.send((reply, Array::from(&message.get(1)).into_iter().map(Blob::from).collect()));
        }
    }

    /// Returns the number of the next worker.
    fn stop(&mut self) -> u32 {
        if let Life::Running(worker) = std::mem::take(&mut self.life) {
            worker.set_onmessage(None);
            worker.set_onerror(None);
            worker.terminate();
        }
        self.generation += 1;
        self.generation
    }
}
