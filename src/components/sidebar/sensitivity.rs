use leptos::prelude::*;
use web_sys::HtmlInputElement;

/// The slider counts tenths of log-odds, since most of what matters lies close to a score of 1.
pub fn slider(
    (id, label): (&'static str, &'static str),
    (threshold, default): (Memo<f64>, f64),
    set: Callback<f64>,
) -> AnyView {
    let position = move || threshold.with(|threshold| (10.0 * (1.0 / threshold - 1.0).ln()).round());
    let on_input = move |event| {
        let tenths: f64 = event_target_value(&event).parse().unwrap_or(0.0);
        set.run(1.0 / (1.0 + (tenths / 10.0).exp()));
    };
    view! {
        <div class="threshold">
            <div class="spread">
                <label for=id>{label}</label>
                <button class="link small" hidden=move || threshold.get() == default on:click=move |_| set.run(default)>"Reset"</button>
                <span class="muted small">{move || format!("score ≥ {:.2}", threshold.get())}</span>
            </div>
            <div class="spread muted small">
                "fewer"
                <input
                    id=id
                    type="range"
                    min="-45"
                    max="29"
                    prop:value=position
                    on:input=on_input
                    // After the mouse has used it, the arrow keys go back to turning pages.
                    on:pointerup=move |event| drop(event_target::<HtmlInputElement>(&event).blur())
                />
                "more"
            </div>
        </div>
    }
    .into_any()
}
