//! What an experiment found: a table, and the chosen row closely.

use engine::lab::{
    Block, Detail, Focus, Table,
    message::{Reply, Request},
};
use leptos::{prelude::*, task::spawn_local};

use super::{Finished, Lab, MODELS, REPLAY, blocks::field, team::UNEXPECTED};
use crate::{
    browser::{self, save},
    components::fields::{button, choices, select},
};

/// A cell of the confusion matrix, and a page of its signals.
type Look = ([usize; 2], usize);

impl Lab {
    /// The answer to the latest `request`.
    fn answer(
        self,
        finished: StoredValue<Finished, LocalStorage>,
        with_files: bool,
        request: impl Fn() -> Option<Request> + Send + Sync + 'static,
    ) -> ReadSignal<Option<Reply>> {
        let (request, (answer, set_answer)) = (Memo::new(move |_| request()), signal(None));
        Effect::new(move |_| {
            let (Some(asked), Finished { given, outcome, .. }) = (request.get(), finished.get_value()) else {
                return set_answer.set(None);
            };
            spawn_local(async move {
                let reply = self.ask(asked.clone(), if with_files { &given } else { &[] }, &outcome).await;
                if request.try_get_untracked() == Some(Some(asked)) {
                    set_answer.set(reply.map(|(reply, _)| reply));
                    request_animation_frame(|| browser::mark("afterwave:results-drawn"));
                }
            });
        });
        answer
    }

    pub fn results(self, finished: Finished) -> AnyView {
        let (summary, seconds, finished) =
            (finished.summary.clone(), finished.seconds, StoredValue::new_local(finished));
        let focus = RwSignal::new(Focus { row: summary.first, ..Focus::default() });
        let (row, answer) = (
            Memo::new(move |_| focus.get().row),
            self.answer(finished, false, move || Some(Request::Detail(focus.get()))),
        );
        let detail =
            Memo::new(move |_| if let Some(Reply::Detail(detail)) = answer.get() { Some(*detail) } else { None });
        let part =
            move |blocks: fn(Detail) -> Vec<Block>| self.blocks(move || detail.get().map(blocks).unwrap_or_default());
        let options = move |names: fn(Detail) -> Vec<String>| {
            let names = Memo::new(move |_| detail.get().map(names).unwrap_or_default());
            move || choices(0..names.read().len(), |&index| names.read()[index].clone())
        };
        let scatter = move || detail.read().as_ref().map_or([0, 0], |detail| detail.scatter);
        let axis = move |(axis, title): (usize, &str)| {
            let choose = move |column| {
                focus.write().scatter =
                    Some(std::array::from_fn(|own| if own == axis { column } else { untrack(scatter)[own] }))
            };
            field(title, select("", options(|detail| detail.feature_names), move || scatter()[axis], choose))
        };
        let rivalry = select(
            "",
            options(|detail| detail.rivalries),
            move || focus.get().rivalry,
            move |rivalry| focus.write().rivalry = rivalry,
        );
        let train = move |then_apply: bool| {
            move || self.team.start(self.train(finished.get_value(), row.get_untracked(), then_apply))
        };
        let savers = [
            button("Save this experiment", move || self.save_experiment(finished.get_value().experiment)),
            button("Save the features", move || {
                self.save("features.csv", Request::Features, finished.get_value().outcome)
            }),
        ];
        let [save, apply] = if finished.read_value().experiment.is_of_imagery() {
            ["Save it as a decoder", "Replay a run with it"]
        } else {
            ["Save it as a model", "Apply it to a recording"]
        };
        let title = NodeRef::<leptos::html::H2>::new();
        let choose = move |row| {
            focus.set(Focus { row, ..Focus::default() });
            title.get_untracked().inspect(|title| title.scroll_into_view());
        };
        let took = Block::Text(format!("It took {seconds:.1} s. Choose a row to see it closely."));
        view! {
            {self.blocks(move || [&summary.blocks[..], std::slice::from_ref(&took)].concat())}
            <div class="spread"><div class="line">{savers}</div>{self.csv_saver(summary.table.clone())}</div>
            {sortable(summary.table, row, choose)}
                        <div class="small">{self.blocks(move || summary.notes.clone())}</div>
            <h2 node_ref=title>{move || detail.get().map(|detail| detail.title)}</h2>
            <div class="line" hidden=!finished.read_value().experiment.gives_models()>{[button(save, train(false)), button(apply, train(true))]}</div>
            {part(|detail| detail.scores)}
            {self.signals(finished, row, detail)}
            <h3>"Is it better than the others?"</h3>
            <div hidden=move || detail.read().as_ref().is_none_or(|detail| detail.rivalries.is_empty())>{field("Compare", rivalry)}</div>
            {part(|detail| detail.comparison)}
            <h3>"The features"</h3>
            <div class="line">{[(0, "Across"), (1, "Up")].map(axis)}</div>
            {part(|detail| detail.features)}
        }
        .into_any()
    }

    /// The confusion matrices, and the signals in the cell that is clicked.
    fn signals(
        self,
        finished: StoredValue<Finished, LocalStorage>,
        row: Memo<usize>,
        detail: Memo<Option<Detail>>,
    ) -> AnyView {
        let chosen = RwSignal::new(None::<(usize, Look)>);
        let look = move || chosen.get().filter(|(of_row, _)| *of_row == row.get()).map(|(_, look)| look);
        let answer = self
            .answer(finished, true, move || look().map(|(cell, page)| Request::Signals { row: row.get(), cell, page }));
        let found = move || {
            if let Some(Reply::Signals(blocks, pages)) = answer.get() { (blocks, pages) } else { (Vec::new(), 0) }
        };
        let counts =
            Memo::new(move |_| detail.get().map(|detail| (detail.classes, detail.confusion)).unwrap_or_default());
        let matrix = move || {
            let (classes, counts) = counts.get();
            let cell = |truth: usize, (predicted, &count): (usize, &u64)| {
                let (own, name) =
                    ([truth, predicted], format!("{} called {}: {count}", classes[truth], classes[predicted]));
                let is_chosen = move || look().is_some_and(|(cell, _)| cell == own).to_string();
                view! { <td><button aria-label=name aria-pressed=is_chosen disabled=count == 0 on:click=move |_| chosen.set(Some((row.get(), (own, 0))))>{count}</button></td> }
            };
            let line = |(truth, counts): (usize, &Vec<u64>)| {
                view! { <tr><th scope="row">{classes[truth].clone()}</th>{counts.iter().enumerate().map(|count| cell(truth, count)).collect_view()}</tr> }
            };
            let head =
                classes.iter().map(|class| view! { <th scope="col">{format!("Called {class}")}</th> }).collect_view();
            view! { <thead><tr><th scope="col">"True class"</th>{head}</tr></thead><tbody>{counts.iter().enumerate().map(line).collect_view()}</tbody> }
        };
        let next =
            move || _ = look().map(|(cell, page)| chosen.set(Some((row.get(), (cell, (page + 1) % found().1.max(1))))));
        let on_click = move |event: leptos::ev::MouseEvent| {
            let cell: web_sys::Element = event_target(&event);
            let is_cell = |element: &web_sys::Element| element.tag_name() == "polygon";
            let place =
                std::iter::successors(cell.previous_element_sibling(), web_sys::Element::previous_element_sibling)
                    .filter(is_cell)
                    .count();
            let classes = counts.read().0.len();
            if is_cell(&cell) {
                chosen.set(Some((row.get(), ([place / classes, place % classes], 0))));
            }
        };
        let heading = move || {
            let (([truth, predicted], _), (classes, counts)) = (look()?, counts.get());
            let none = if *counts.get(truth)?.get(predicted)? == 0 { ": none" } else { "" };
            Some(view! { <h3>{format!("Truly {}, called {}{none}", classes[truth], classes[predicted])}</h3> })
        };
        view! {
            <div class="matrices" on:click=on_click>{self.blocks(move || detail.get().map(|detail| detail.matrices).unwrap_or_default())}</div>
            <details><summary class="muted">"Click a cell to see its signals, or choose one here."</summary><table class="cells">{matrix}</table></details>
            {heading}
            <div class="line" hidden=move || found().1 < 2>
                {move || look().map(|(_, page)| format!("Page {} of {}", page + 1, found().1))}
                {button("Next signals", next)}
            </div>
            {self.blocks(move || found().0)}
        }
        .into_any()
    }

    async fn train(self, finished: Finished, row: usize, then_apply: bool) -> Result<(), String> {
        let (_, mut files) =
            self.team.alone("Training on all the data", Request::Train(row), &[], &finished.outcome).await?;
        let model = files.pop().ok_or(UNEXPECTED)?;
        let is_decoder = finished.experiment.is_of_imagery();
        if then_apply && is_decoder {
            self.player.decoder.set(Some(("From the experiment".into(), model)));
            self.player.is_simulated.set(false);
            self.go_to(REPLAY);
        } else if then_apply {
            self.model.file.set(Some(("From the experiment".into(), model)));
            self.go_to(MODELS);
        } else {
            self.saved(save::download_blob(if is_decoder { "decoder.json" } else { "model.json" }, &model));
        }
        Ok(())
    }
}

/// Numbers sort from the highest at first, and text from A.
fn sortable(table: Table, chosen: Memo<usize>, choose: impl Fn(usize) + Copy + Send + 'static) -> AnyView {
    let (head, rows, order) = (table.rows[0].clone(), table.rows[1..].to_vec(), RwSignal::new(None::<(usize, bool)>));
    let heading = move |(column, name): (usize, String)| {
        let is_descending = move || order.get().filter(|order| order.0 == column).map(|order| order.1);
        let sort = move |_| order.set(Some((column, is_descending().map_or(column > 2, |was| !was))));
        view! { <th scope="col" aria-sort=move || is_descending().map(|down| if down { "descending" } else { "ascending" })><button on:click=sort>{name}</button></th> }
    };
    let body = move || {
        let mut indices = Vec::from_iter(0..rows.len());
        if let Some((column, is_descending)) = order.get() {
            let key = |&row: &usize| (rows[row][column].parse().unwrap_or(f64::MIN), &rows[row][column]);
            indices.sort_by(|a, b| {
                (if is_descending { key(b).partial_cmp(&key(a)) } else { key(a).partial_cmp(&key(b)) })
                    .unwrap_or(std::cmp::Ordering::Equal)
            });
        }
        let line = |row: usize| {
            let cell = move |(column, text): (usize, String)| {
                match column {
                2 => view! { <td><button class="link" aria-current=move || (chosen.get() == row).to_string()>{text}</button></td> }.into_any(),
                _ => view! { <td>{text}</td> }.into_any(),
            }
            };
            view! { <tr on:click=move |_| choose(row)>{rows[row].iter().cloned().enumerate().map(cell).collect_view()}</tr> }
        };
        indices.into_iter().map(line).collect_view()
    };
    let list = NodeRef::<leptos::html::Div>::new();
    list.on_load(|list| {
        request_animation_frame(move || {
            let row = list
                .query_selector("[aria-current=true]")
                .ok()
                .flatten()
                .map(|row| row.get_bounding_client_rect().top());
            row.inspect(|top| {
                list.set_scroll_top((top - list.get_bounding_client_rect().top()) as i32 - list.client_height() / 2)
            });
        });
    });
    view! { <div class="results" node_ref=list><table><thead><tr>{head.into_iter().enumerate().map(heading).collect_view()}</tr></thead><tbody>{body}</tbody></table></div> }.into_any()
}
