//! A run of imagined movement, played through a decoder at its own pace.

use std::time::Duration;

use engine::lab::{
    Replay,
    message::{Reply, Request},
};
use js_sys::Date;
use leptos::prelude::*;
use web_sys::Blob;

use super::{Lab, blocks::Wanted, room::two_columns};
use crate::{
    browser::{self, files::Given, save},
    components::fields::{button, choices, select},
    layout::words,
};

const TICK: Duration = Duration::from_millis(50);
/// A cue stays up this long after it has been judged.
const LINGER_S: f64 = 1.5;

#[derive(Clone, Copy)]
pub struct Player {
    /// With its name; `None` for the one that comes with Afterwave.
    pub decoder: RwSignal<Option<(String, Blob)>, LocalStorage>,
    pub run: RwSignal<Vec<Given>, LocalStorage>,
    pub is_simulated: RwSignal<bool>,
}

impl Player {
    pub fn new() -> Self {
        Self {
            decoder: RwSignal::new_local(None),
            run: RwSignal::new_local(Vec::new()),
            is_simulated: RwSignal::new(false),
        }
    }
}

impl Lab {
    pub fn replay(self) -> AnyView {
        let (player, replay, blocks) = (self.player, RwSignal::new(None::<Replay>), RwSignal::new(Vec::new()));
        Effect::new(move |_| {
            let (parcels, given) = (Vec::from_iter(player.decoder.get().map(|own| own.1)), player.run.get());
            let request = if player.is_simulated.get() { Request::ReplaySimulated } else { Request::Replay };
            replay.set(None);
            blocks.set(Vec::new());
            self.team.start(async move {
                match self.team.alone("Decoding", request, &given, &parcels).await?.0 {
                    Reply::Replayed(mut played) => {
                        blocks.try_set(std::mem::take(&mut played.blocks));
                        replay.try_set(Some(*played));
                        request_animation_frame(|| browser::mark("afterwave:replay-begun"));
                    }
                    Reply::Blocks(card) => _ = blocks.try_set(card),
                    _ => {}
                }
                Ok(())
            });
        });
        let name = move || match player.is_simulated.get() {
            true => "One that has just learned the simulated person".into(),
            false => player.decoder.get().map_or("Afterwave's own, of PhysioNet's S002".into(), |own| own.0),
        };
        let download = move || {
            player
                .decoder
                .get_untracked()
                .into_iter()
                .for_each(|own| self.saved(save::download_blob("decoder.json", &own.1)))
        };
        let run = move || {
            player
                .run
                .read()
                .first()
                .filter(|_| !player.is_simulated.get())
                .map_or("Drop one on this page.".into(), |own| words::file_name(&own.path))
        };
        let controls = view! {
            <fieldset>
                <legend>"Decoder"</legend>
                <p>{name}</p>
                <div class="line">
                    {self.file_button("Open a decoder", Wanted::Saved)}
                    {move || player.decoder.read().is_some().then(|| [button("Save it", download), button("Use Afterwave's", move || player.decoder.set(None))])}
                </div>
                <p class="muted small">"To train one, give a person's runs to the preset “Imagery: a decoder to replay” in "<a href="#lab/experiment">"Experiments"</a>", and choose “Replay a run with it”."</p>
            </fieldset>
            <fieldset>
                <legend>"Run"</legend>
                <p>{run}</p>
                <div class="line">{[self.file_button("Choose a run", Wanted::Files), button("Simulated imagery", move || player.is_simulated.set(true))]}</div>
            </fieldset>
        };
        let content = view! {
            <h2>"Replay a run"</h2>
            <p>"A person imagines a movement at each cue, and the bar shows what the decoder makes of the last few seconds. Its filters are causal: it never sees what comes next."</p>
            {move || replay.get().map(|replay| untrack(|| stage(replay)))}
            {self.blocks(move || blocks.get())}
        };
        two_columns(controls.into_any(), content.into_any())
    }
}

fn stage(replay: Replay) -> AnyView {
    let ends = [replay.steps.first(), replay.steps.last()].map(|step| step.map_or(0.0, |step| step.0));
    let (time, is_playing, speed, last_ms) =
        (RwSignal::new(ends[0]), RwSignal::new(true), RwSignal::new(1.0), StoredValue::new(Date::now()));
    let tick = move || {
        let passed_s = (Date::now() - last_ms.get_value()) / 1000.0;
        last_ms.set_value(Date::now());
        if is_playing.get_untracked() {
            time.update(|time| *time = ends[1].min(*time + speed.get_untracked() * passed_s));
            is_playing.set(time.get_untracked() < ends[1]);
        }
    };
    if let Ok(handle) = set_interval_with_handle(tick, TICK) {
        on_cleanup(move || handle.clear());
    }
    let (classes, replay) = (replay.classes.clone(), StoredValue::new(replay));
    let step =
        Memo::new(move |_| replay.read_value().steps.partition_point(|step| step.0 <= time.get()).saturating_sub(1));
    let score = move |class: usize| replay.read_value().steps[step.get()].1[class];
    let cue = Memo::new(move |_| {
        let (time, replay) = (time.get(), replay.read_value());
        match replay.cues.iter().rfind(|cue| cue.onset <= time && time < cue.judged_at + LINGER_S) {
            Some(cue) if time < cue.judged_at => format!("Cue: {}", cue.class),
            Some(cue) => format!(
                "Cue: {}. Decoded: {} {}",
                cue.class,
                cue.decoded,
                if cue.class == cue.decoded { "✓" } else { "✗" }
            ),
            None if replay.cues.is_empty() => "No cues".into(),
            None => "Rest".into(),
        }
    });
    let tally = Memo::new(move |_| {
        let replay = replay.read_value();
        let judged =
            replay.cues.iter().filter(|cue| cue.judged_at <= time.get() && replay.classes.contains(&cue.class));
        format!(
            "{} of {} correct so far",
            judged.clone().filter(|cue| cue.class == cue.decoded).count(),
            judged.count()
        )
    });
    // Of two classes, one bar leans from the middle. Of more, each has its own.
    let is_pair = classes.len() == 2;
    let bar = |(class, name): (usize, &String)| {
        let length =
            move || format!("{:.0}%", 100.0 * if is_pair { (2.0 * score(class) - 1.0).max(0.0) } else { score(class) });
        view! { <div class="side" role="meter" aria-label=name.clone() aria-valuenow=move || format!("{:.0}", 100.0 * score(class))><span>{name.clone()}</span><div><div style:width=length /></div></div> }
    };
    let toggle = move |_| {
        time.update(|time| *time = if *time < ends[1] { *time } else { ends[0] });
        is_playing.update(|is| *is ^= true);
    };
    view! {
        <section class="replay" aria-label="Replay">
            <p class="cue">{cue}</p>
            <div class="sides" class:leaning=is_pair>{classes.iter().enumerate().map(bar).collect_view()}</div>
            <div class="line">
                <button on:click=toggle>{move || if is_playing.get() { "Pause" } else { "Play" }}</button>
                {select("Speed", || choices([1.0, 2.0, 4.0, 8.0], |own| if *own == 1.0 { "Real time".into() } else { format!("{own} times") }), move || speed.get(), move |own| speed.set(own))}
                <input type="range" aria-label="Time in the run" min=ends[0] max=ends[1] step="0.25" prop:value=time on:input=move |event| time.set(event_target_value(&event).parse().unwrap_or(ends[0])) />
                <span>{move || plots::elapsed(time.get())}</span>
                <strong>{tally}</strong>
            </div>
        </section>
    }
    .into_any()
}
