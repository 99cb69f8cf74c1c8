//! What happens when: the truth of a simulated recording.

use learn::Random;
use libm::logf;
use recording::{Annotation, Electrode, Span};

use super::{
    background::State,
    epilepsy::SPIKE_PEAK_S,
    event::{Focus, Kind},
    field::near,
};

#[derive(Clone, Debug)]
pub(crate) struct Event {
    pub kind: Kind,
    pub span: Span,
    pub random: Random,
}

#[derive(Clone, Debug)]
pub(crate) struct Script {
    pub seconds: usize,
    /// Each state with the second at which it begins, in order.
    states: Vec<(usize, State)>,
    /// In order of onset.
    pub events: Vec<Event>,
}

/// From waking to deep sleep and back, with each state's share of the cycle.
const CYCLE: [(State, f32); 8] = [
    (State::EyesClosed, 0.06),
    (State::EyesOpen, 0.12),
    (State::EyesClosed, 0.1),
    (State::Drowsy, 0.14),
    (State::LightSleep, 0.25),
    (State::DeepSleep, 0.13),
    (State::LightSleep, 0.08),
    (State::EyesOpen, 0.12),
];
const LONGEST_CYCLE_S: usize = 3600;
/// A cycle shorter than this has no room for a seizure.
const SHORTEST_WITH_SEIZURE_S: f32 = 30.0;

impl Script {
    /// Cycles of up to an hour. With `epilepsy`, there are spikes from one focus and a seizure in each cycle.
    pub fn new(
        seconds: usize,
        electrodes: &[Electrode],
        epilepsy: bool,
        known_focus: Option<Focus>,
        random: &mut Random,
    ) -> Self {
        let mut script = Self { seconds, states: Vec::new(), events: Vec::new() };
        let focus = epilepsy
            .then(|| near([0.93 * random.sign(), 0.3, 0.0], 0.15, random))
            .map(|own| known_focus.unwrap_or(own));
        let loose_electrode = *random.pick(electrodes);
        let cycles = seconds.div_ceil(LONGEST_CYCLE_S);
        let cycle_s = seconds as f32 / cycles as f32;
        for start in (0..cycles).map(|cycle| cycle as f32 * cycle_s) {
            let seizure = focus.filter(|_| cycle_s >= SHORTEST_WITH_SEIZURE_S);
            let seizure = seizure.map(|focus| script.add_seizure(focus, start, cycle_s, random));
            let mut onset = start;
            for (state, share) in CYCLE {
                script.states.push((onset as usize, state));
                let during = Span { onset: onset.into(), duration: (share * cycle_s).into() };
                for (kind, each_minute) in usual_events(state, loose_electrode, focus) {
                    script.scatter(kind, each_minute, during, seizure, random);
                }
                onset += share * cycle_s;
            }
        }
        script.events.retain(|event| event.span.end() <= seconds as f64);
        script.events.sort_by(|a, b| a.span.onset.total_cmp(&b.span.onset));
        script
    }

    /// Each kind of event comes so many times a minute, or with `None`, lasts throughout.
    pub fn steady(seconds: usize, state: State, events: &[(Kind, Option<f32>)], random: &mut Random) -> Self {
        let (mut script, all) =
            (Self { seconds, states: vec![(0, state)], events: Vec::new() }, Span::between(0.0, seconds as f64));
        for &(kind, each_minute) in events {
            match each_minute {
                Some(each_minute) => script.scatter(kind, each_minute, all, None, random),
                None => script.events.push(Event { kind, span: all, random: random.fork() }),
            }
        }
        script.events.sort_by(|a, b| a.span.onset.total_cmp(&b.span.onset));
        script
    }

    fn add_seizure(&mut self, focus: Focus, start: f32, cycle_s: f32, random: &mut Random) -> Span {
        let mut onset = (start + cycle_s * random.uniform(0.28, 0.42)).round();
        let spans = [(Kind::FocalSeizure(focus), 0.4), (Kind::Slowing(focus), 0.15)].map(|(kind, longest_share)| {
            let seconds = kind.usual_seconds(random).min(longest_share * cycle_s).round();
            let span = Span { onset: onset.into(), duration: seconds.into() };
            self.events.push(Event { kind, span, random: random.fork() });
            onset += seconds;
            span
        });
        spans[0]
    }

    /// A Poisson process whose events do not overlap each other or the seizure.
    fn scatter(&mut self, kind: Kind, each_minute: f32, during: Span, seizure: Option<Span>, random: &mut Random) {
        let mut time = during.onset;
        loop {
            time -= f64::from(logf(random.uniform(1e-6, 1.0)) * 60.0 / each_minute);
            let span = Span { onset: time, duration: kind.usual_seconds(random).into() };
            if time >= during.end() {
                return;
            }
            if !seizure.is_some_and(|seizure| seizure.overlaps(&span)) {
                self.events.push(Event { kind, span, random: random.fork() });
            }
            time = span.end();
        }
    }

    pub fn state_at(&self, second: usize) -> State {
        self.states[self.states.partition_point(|&(onset, _)| onset <= second).saturating_sub(1)].1
    }

    /// States are instants. A spike is an instant at its peak; every other event has its length.
    pub fn annotations(&self) -> Vec<Annotation> {
        let instant = |onset: f64, text: &str| Annotation::new(onset, None, text);
        let mut annotations: Vec<_> = self.states.iter().map(|(at, state)| instant(*at as f64, state.text())).collect();
        annotations.extend(self.events.iter().map(|Event { kind, span, .. }| match kind {
            Kind::Spike(_) => instant(span.onset + f64::from(SPIKE_PEAK_S), kind.text()),
            _ => Annotation::new(span.onset, Some(span.duration), kind.text()),
        }));
        annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        annotations
    }
}

/// Each kind of event in a state, and how many there are in a minute.
fn usual_events(state: State, loose_electrode: Electrode, focus: Option<Focus>) -> Vec<(Kind, f32)> {
    let (mut events, spikes) = match state {
        State::EyesOpen => {
            let rare = [Kind::Chewing, Kind::Movement, Kind::Flutter].map(|kind| (kind, 0.4));
            ([&[(Kind::Blink, 14.0), (Kind::Muscle, 2.5), (Kind::Rocking, 0.05)], &rare[..]].concat(), 1.0)
        }
        State::EyesClosed => (vec![(Kind::Blink, 1.0), (Kind::Muscle, 1.0)], 1.5),
        State::Drowsy => (vec![(Kind::RovingEyes, 4.0), (Kind::VertexWave, 2.0)], 3.0),
        State::LightSleep => (vec![(Kind::Spindle, 7.0), (Kind::KComplex, 2.0), (Kind::VertexWave, 1.5)], 4.0),
        State::DeepSleep => (vec![(Kind::Spindle, 2.0), (Kind::KComplex, 2.0), (Kind::SlowWaves, 2.0)], 3.0),
    };
    events.push((Kind::Pop(loose_electrode), 0.7));
    events.extend(focus.map(|focus| (Kind::Spike(focus), spikes)));
    events
}
