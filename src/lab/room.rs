use engine::lab::message::{Reply, Request};
use leptos::{prelude::*, task::spawn_local};

use super::{EXPERIMENT, Lab, MODELS, REPLAY};
use crate::{
    components::{fields::button, rooms::masthead},
    review::Sheet,
};

impl Lab {
    pub fn room(self) -> AnyView {
        let (desk, address) = (self.desk, self.desk.address);
        spawn_local(async move {
            if let Some((Reply::Contents(contents), _)) = self.ask(Request::Contents, &[], &[]).await {
                let mut first = contents.subjects[0].presets[0].experiment.clone();
                first.simulated = self.data.read_untracked().is_empty();
                self.experiment.update(|experiment| _ = experiment.get_or_insert(first));
                self.contents.set(Some(contents));
            }
        });
        let lessons = move || self.contents.read().as_ref().map_or(Vec::new(), |contents| contents.lessons.clone());
        let place = Memo::new(move |_| {
            Some(address.place()).filter(|place| !place.is_empty()).or_else(|| Some(lessons().first()?.name.clone()))
        });
        // Whatever signal a lesson is on, the next one is on it too.
        let link = move |name: String, title: String, is_lesson: bool| {
            let own = Some(name.clone());
            let href = move || match address.setting("signal").filter(|signal| is_lesson && signal == "review") {
                Some(signal) => format!("#lab/{name}?signal={signal}"),
                None => format!("#lab/{name}"),
            };
            view! { <a href=href aria-current=move || (*place.read() == own).then_some("page")>{title}</a> }
        };
        let content = move || match place.get().filter(|_| self.contents.read().is_some())?.as_str() {
            EXPERIMENT => Some(untrack(|| self.bench())),
            MODELS => Some(untrack(|| self.models())),
            REPLAY => Some(untrack(|| self.replay())),
            name => Some(untrack(|| self.lesson(name.into()))),
        };
        view! {
            <div class="lab">
                <header class="toolbar">
                    <div class="bar">
                        {masthead(desk)}
                        <div class="file" />
                        {self.team.progress()}
                        <div class="group">{[button("Guide", move || desk.show(Sheet::LabGuide)), button("Settings", move || desk.show(Sheet::Settings))]}</div>
                    </div>
                </header>
                <nav class="contents" aria-label="The Lab">
                    <h2>"Lessons"</h2>
                    {move || lessons().into_iter().map(|lesson| link(lesson.name, lesson.title, true)).collect_view()}
                    <h2>"Test a method"</h2>
                    {[(EXPERIMENT, "Experiments"), (MODELS, "Apply a model"), (REPLAY, "Replay a run")].map(|(name, title)| link(name.into(), title.into(), false))}
                </nav>
                {content}
            </div>
        }
        .into_any()
    }
}

/// Controls on one side, and what they give on the other.
pub fn two_columns(controls: AnyView, content: AnyView) -> AnyView {
    view! { <main class="shown" tabindex="0">{content}</main><aside class="knobs" aria-label="Settings">{controls}</aside> }.into_any()
}
