//! Choosing what an experiment is. The worker checks it, and says what is wrong.

use engine::lab::{About, ClassifierOffer, Experiment, Offer, Validation};
use leptos::{ev, prelude::*};
use web_sys::HtmlInputElement;

use super::{
    Lab,
    blocks::{Wanted, field},
};
use crate::{
    components::fields::{button, checkbox, choices, select},
    layout::words,
};

const VALIDATIONS: [(&str, Validation); 4] = [
    ("Stratified k-fold", Validation::KFold { folds: 10 }),
    ("Hold-out, or repeated splits", Validation::HoldOut { test_share: 0.2 }),
    ("Leave one recording out", Validation::RecordingOut),
    ("People apart", Validation::PeopleApart { folds: 5 }),
];

type Setter = Box<dyn Fn(&mut Experiment, f64)>;

fn group(title: &'static str, controls: Vec<AnyView>) -> AnyView {
    view! { <fieldset><legend>{title}</legend>{controls}</fieldset> }.into_any()
}

fn include<T: PartialEq>(all: &mut Vec<T>, one: T, is_in: bool) {
    all.retain(|other| *other != one);
    all.extend(is_in.then_some(one));
}

impl Lab {
    pub(super) fn read<T: Default>(self, part: impl FnOnce(&Experiment) -> T) -> T {
        self.experiment.read().as_ref().map(part).unwrap_or_default()
    }

    pub fn about(self) -> Option<About> {
        let subject = self.read(|experiment| experiment.subject.clone());
        self.contents.read().as_ref()?.subjects.iter().find(|about| about.offer.name == subject).cloned()
    }

    /// What is no number is put back as it was.
    fn number(self, title: String, get: Box<dyn Fn(&Experiment) -> f64 + Send + Sync>, set: Setter) -> AnyView {
        let text = Memo::new(move |_| self.read(&get).to_string());
        let on_change = move |event: ev::Event| {
            let input: HtmlInputElement = event_target(&event);
            let number = input.value().trim().replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
            number.inspect(|&number| self.edit(|experiment| set(experiment, number)));
            input.set_value(&text.get_untracked());
        };
        view! { <input class="number" inputmode="decimal" aria-label=title prop:value=text on:change=on_change /> }
            .into_any()
    }

    pub(super) fn figure_field(
        self,
        title: &str,
        get: fn(&Experiment) -> f64,
        set: fn(&mut Experiment, f64),
    ) -> AnyView {
        view! { <label class="spread">{title.to_owned()}{self.number(title.into(), Box::new(get), Box::new(set))}</label> }.into_any()
    }

    pub(super) fn switch(self, title: &str, get: fn(&Experiment) -> bool, set: fn(&mut Experiment, bool)) -> AnyView {
        checkbox(title, move || self.read(get), move |is_on| self.edit(|experiment| set(experiment, is_on)))
    }

    fn member(self, Offer { name, title }: Offer, list: fn(&mut Experiment) -> &mut Vec<String>) -> AnyView {
        let own = name.clone();
        let is_in = move || self.read(|experiment| list(&mut experiment.clone()).contains(&own));
        checkbox(title, is_in, move |is_in| self.edit(|experiment| include(list(experiment), name.clone(), is_in)))
    }

    pub fn form(self, about: About) -> AnyView {
        let subjects = self.contents.get().map_or(Vec::new(), |contents| contents.subjects);
        let presets = StoredValue::new(subjects.into_iter().flat_map(|subject| subject.presets).collect::<Vec<_>>());
        let is_same = move |preset: &Experiment| {
            let mut preset = preset.clone();
            preset.simulated = self.read(|own| own.simulated);
            self.read(|own| *own == preset)
        };
        let preset = select(
            "",
            move || {
                choices((0..presets.read_value().len()).map(Some).chain([None]), |index| {
                    index.map_or("Your own".into(), |index| presets.read_value()[index].offer.title.clone())
                })
            },
            move || presets.read_value().iter().position(|preset| is_same(&preset.experiment)),
            move |index| {
                let preset = index.map(|index| presets.read_value()[index].experiment.clone());
                preset
                    .into_iter()
                    .for_each(|preset| self.edit(|own| own.simulated = std::mem::replace(own, preset).simulated));
            },
        );
        let on_lead = move |event| self.edit(|experiment| experiment.lead = event_target_value(&event));
        let lead = view! { <label class="spread">"Lead"<input class="number" placeholder="as usual" prop:value=move || self.read(|own| own.lead.clone()) on:change=on_lead /></label> };
        let epochs = if self.read(Experiment::is_of_imagery) {
            self.imagery_fields()
        } else {
            vec![
                self.figure_field("Seconds in an epoch", |own| own.epoch_s, |own, seconds| own.epoch_s = seconds),
                self.figure_field("Sample rate (Hz)", |own| own.rate, |own, rate| own.rate = rate),
                lead.into_any(),
            ]
        };
        let has_kernels = about.features.iter().any(|kind| kind.name.starts_with("kernel-"));
        let on_people = move |event| {
            let names = event_target_value(&event);
            self.edit(|own| {
                own.people = names.split(',').map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
            });
        };
        let is_of_imagery = self.read(Experiment::is_of_imagery);
        let is_for_each = is_of_imagery || about.presets.iter().any(|preset| !preset.experiment.people.is_empty());
        let people = view! { <input placeholder="Everyone" prop:value=move || self.read(|own| own.people.join(", ")) on:change=on_people /> };
        let data = self
            .data_fields()
            .into_iter()
            .chain(is_for_each.then(|| field("People (empty for everyone)", people.into_any())))
            .collect();
        let tasks = about.tasks.iter().map(|task| self.member(task.clone(), |own| &mut own.tasks)).collect();
        let all = [
            field("Preset", preset),
            group("Data", data),
            group("Epochs", epochs),
            group("Tasks", tasks),
            group("Features", self.feature_fields(about)),
            view! { <div hidden=move || !self.read(Experiment::uses_network)>{group("Network", self.network_fields())}</div> }.into_any(),
view! { <div hidden=!has_kernels>{[group("Kernel settings", self.kernel_fields())]}</div> }.into_any(),
group("Classifiers", self.classifier_fields()),
            group("Validation", self.validation_fields()),
        ];
        all.into_any()
    }

    fn data_fields(self) -> Vec<AnyView> {
        let title = move |&is_simulated: &bool| {
            if is_simulated {
                "Simulated signal".into()
            } else if self.data.read().is_empty() {
                "Your files (none yet)".into()
            } else {
                format!("Your {}", words::count(self.data.read().len(), "file"))
            }
        };
        let source = select(
            "Data",
            move || choices([true, false], title),
            move || self.read(|own| own.simulated),
            move |is_simulated| self.edit(|own| own.simulated = is_simulated),
        );
        vec![source, view! { <div class="line">{[self.file_button("Choose a folder", Wanted::Folder), self.file_button("Files or zips", Wanted::Files)]}</div> }.into_any()]
    }

    fn feature_fields(self, about: About) -> Vec<AnyView> {
        let (kinds, joining) = (StoredValue::new(about.features), RwSignal::new(Vec::<String>::new()));
        let offer = move |name: String| {
            let title = |part| {
                kinds
                    .read_value()
                    .iter()
                    .find(|kind| kind.name == part)
                    .map_or(String::new(), |kind| kind.title.clone())
            };
            let (set, lags) = name
                .split_once(':')
                .map_or((&*name, String::new()), |(set, lags)| (set, format!(", only at L = {lags}")));
            Offer { title: set.split('+').map(title).collect::<Vec<_>>().join(" + ") + &lags, name }
        };
        // A joined set stays on offer once it has been unticked.
        let sets = Memo::new(move |last: Option<&Vec<String>>| {
            let mut sets =
                last.cloned().unwrap_or_else(|| kinds.read_value().iter().map(|kind| kind.name.clone()).collect());
            let new: Vec<String> =
                self.read(|own| own.features.iter().filter(|set| !sets.contains(set)).cloned().collect());
            sets.extend(new);
            sets
        });
        let part = move |Offer { name, title }: Offer| {
            let own = name.clone();
            checkbox(
                format!("with {title}"),
                move || joining.read().contains(&own),
                move |is_in| include(&mut joining.write(), name.clone(), is_in),
            )
        };
        let join = move || {
            let set = std::mem::take(&mut *joining.write()).join("+");
            self.edit(|own| include(&mut own.features, set.clone(), !set.is_empty()));
        };
        vec![
            (move || sets.get().into_iter().map(|set| self.member(offer(set), |own| &mut own.features)).collect_view()).into_any(),
            view! { <details hidden=self.read(Experiment::is_of_imagery)><summary>"Join several"</summary>{kinds.get_value().into_iter().map(part).collect_view()}{button("Add the joined set", join)}</details> }.into_any(),
            self.switch("Scale to unit variance", |own| own.scale, |own, is_on| own.scale = is_on),
            (!self.read(Experiment::is_of_imagery)).then(|| self.switch("SMOTE within each training fold", |own| own.smote, |own, is_on| own.smote = is_on)).into_any(),
self.figure_field("PCA components (0 for none)", |own| own.components.unwrap_or(0).into(), |own, count| own.components = Some(count as u32).filter(|&count| count > 0)),
        ]
    }

    fn classifier_fields(self) -> Vec<AnyView> {
        let one = move |ClassifierOffer { usual, title, setting }| {
            let usual = StoredValue::new(usual);
            let place =
                move |own: &Experiment| own.classifiers.iter().position(|pick| pick.name == usual.read_value().name);
            let is_on = move || self.read(place).is_some();
            let toggle = move |_| {
                self.edit(|own| match place(own) {
                    Some(place) => drop(own.classifiers.remove(place)),
                    None => own.classifiers.push(usual.get_value()),
                });
            };
            let get = move |own: &Experiment| place(own).map_or(0.0, |place| own.classifiers[place].setting);
            let set = move |own: &mut Experiment, setting| {
                _ = place(own).map(|place| own.classifiers[place].setting = setting)
            };
            let number = self.number(format!("{title}: {setting}"), Box::new(get), Box::new(set));
            view! {
                <div class="spread">
                    {checkbox(title, is_on, toggle)}
                    <span class="muted nowrap" hidden=move || !is_on() || self.read(|own| own.search)>{setting}" "{number}</span>
                </div>
            }
            .into_any()
        };
        let offers = self.contents.get().map_or(Vec::new(), |contents| contents.classifiers);
        offers
            .into_iter()
            .map(one)
            .chain([self.switch("Search for each setting (nested)", |own| own.search, |own, is_on| own.search = is_on)])
            .collect()
    }

    fn validation_fields(self) -> Vec<AnyView> {
        let place = |own: &Experiment| {
            VALIDATIONS
                .iter()
                .position(|(_, kind)| std::mem::discriminant(kind) == std::mem::discriminant(&own.validation))
        };
        let kind = Memo::new(move |_| self.read(place).unwrap_or(0));
        let size = |own: &Experiment| match own.validation {
            Validation::HoldOut { test_share } => (100.0 * test_share).round(),
            Validation::KFold { folds } | Validation::PeopleApart { folds } => folds.into(),
            Validation::RecordingOut => 0.0,
        };
        let resize = |own: &mut Experiment, size: f64| match &mut own.validation {
            Validation::HoldOut { test_share } => *test_share = size.round() / 100.0,
            Validation::KFold { folds } | Validation::PeopleApart { folds } => *folds = size as u32,
            Validation::RecordingOut => {}
        };
        let mixed = self.figure_field(
            "Mixed folds too (0 for none)",
            |own| own.mixed_folds.unwrap_or(0).into(),
            |own, folds| own.mixed_folds = Some(folds as u32).filter(|&folds| folds > 0),
        );
        let sizes = move || {
            let title = match VALIDATIONS[kind.get()].1 {
                Validation::RecordingOut => return None,
                Validation::HoldOut { .. } => "Held out (%)",
                _ => "Folds",
            };
            Some([
                self.figure_field(title, size, resize),
                self.figure_field("Repeats", |own| own.repeats.into(), |own, repeats| own.repeats = repeats as u32),
            ])
        };
        vec![
            select(
                "Validation",
                || choices(0..VALIDATIONS.len(), |&kind| VALIDATIONS[kind].0.into()),
                move || kind.get(),
                move |kind| self.edit(|own| own.validation = VALIDATIONS[kind].1),
            ),
            sizes.into_any(),
view! { <div hidden=move || !matches!(VALIDATIONS[kind.get()].1, Validation::PeopleApart { .. } | Validation::RecordingOut)>{mixed}</div> }.into_any(),
            self.figure_field("Seed", |own| own.seed.into(), |own, seed| own.seed = seed as u32),
            self.switch(
                "Shuffle the labels, as a control",
                |own| own.shuffle_labels,
                |own, is_on| own.shuffle_labels = is_on,
            ),
        ]
    }
}
