//! The selection's spectrum, bands and map, or the voltage at the cursor.

use engine::probe::{self, BANDS, Measured, Probe};
use leptos::prelude::*;
use plots::Scale;

use crate::{
    components::{
        fields::{button, choices, select},
        figure::{figure, scalp},
        quality,
    },
    draw::figures,
    layout::words,
    review::{Review, Selection, measure},
};

const NO_MAP: &str = "A map needs signal here, and six electrodes or more. For voltage they must share a reference, which bipolar chains do not.";

pub fn panel(review: Review) -> AnyView {
    let kind = Memo::new(move |_| (review.selection.read().is_some(), review.cursor.read().is_some()));
    let content = move || {
        match kind.get() {
        (true, _) => untrack(|| of_selection(review)),
        (_, true) => untrack(|| at_cursor(review)),
        _ => view! { <p class="muted">"Click the traces for a map of the voltage. Drag over them for a spectrum, band powers and a spectrogram."</p> }.into_any(),
    }
    };
    view! { <section aria-label="Measure" class="measure">{content}</section> }.into_any()
}

fn map_of(
    measured: ReadSignal<Option<Measured>>,
    scale: Scale,
    units: [&'static str; 2],
    title: &'static str,
) -> impl IntoView {
    move || match measured.get()? {
        Measured::Map(Some(map)) => Some(scalp(map.clone(), scale, units[usize::from(!map.in_microvolts)], title)),
        _ => Some(view! { <p class="muted small">{NO_MAP}</p> }.into_any()),
    }
}

fn at_cursor(review: Review) -> AnyView {
    let voltage = measure(review.desk, move || {
        Some(Probe::Voltage { display: review.display.get(), time: review.cursor.get()? })
    });
    view! {
        <div class="spread">
            <h2>{move || review.cursor.get().map(|time| format!("Voltage at {}", review.clock.get().fine_label(time)))}</h2>
            {button("Mark", move || review.add_mark())}
        </div>
        <div class="line">{super::spikes::search_button(review)}</div>
        <div class="alone">{map_of(voltage, Scale::Signed, ["µV", "units"], "Voltage at the cursor")}</div>
        <p class="muted small">"Against the average, through the page's filters."</p>
    }
    .into_any()
}

fn of_selection(review: Review) -> AnyView {
    let (desk, band) = (review.desk, RwSignal::new(2));
    let leaves_out = move || review.leaves_artifacts_out.get();
    let as_chosen = move |span, probe: Probe| {
        if leaves_out() { Probe::Without(review.analysis.read().artifacts_at(span), probe.into()) } else { probe }
    };
    let measured = measure(desk, move || {
        let Selection { span, leads } = review.selection.get()?;
        Some(as_chosen(span, Probe::Selection { display: review.display.get(), leads, span }))
    });
    let powers = measure(desk, move || {
        let span = review.selection.get()?.span;
        Some(as_chosen(span, Probe::BandPower { bad: review.bad.get(), span, band: band.get() }))
    });
    let selection =
        Memo::new(move |_| if let Some(Measured::Selection(selection)) = measured.get() { selection } else { None });
    let spectrum = figure(desk, "spectrum", "The selection's spectrum", move |surface, palette| {
        let probe::Selection { spectrum, in_microvolts, .. } = selection.get()?;
        figures::spectra(surface, palette, if in_microvolts { "µV²/Hz" } else { "" }, &[("", &palette.ink, &spectrum)])
    });
    let spectrogram = figure(desk, "spectrogram", "The selection's spectrogram", move |surface, palette| {
        figures::spectrogram(surface, palette, selection.read().as_ref()?, review.clock.get())
    });
    let facts = move || match (selection.get(), review.selection.get()) {
        (Some(probe::Selection { span, leads, peak_hz, .. }), Some(asked)) => {
            let part = (asked.span.duration > span.duration + 1.0)
                .then(|| format!(", first {}", words::length(span.duration)));
            let peak = peak_hz.map(|hz| format!(" Peak at {hz:.1} Hz."));
            let name =
                if leads == 1 && asked.leads.len() == 1 { asked.leads[0].clone() } else { words::count(leads, "lead") };
            let without = if leaves_out() { ", without artifacts" } else { "" };
            format!("{name}{}, unfiltered{without}.{}", part.unwrap_or_default(), peak.unwrap_or_default())
        }
        _ if leaves_out() => "Too little clean signal for a spectrum.".into(),
        _ => "Too little signal for a spectrum.".into(),
    };
    view! {
        <div class="spread">
            <h2>{move || review.selection.get().map(|chosen| format!("{:.2} s selected", chosen.span.duration))}</h2>
            {button("Mark", move || review.add_mark())}
        </div>
        <p class="small">{facts}</p>
        <div class="small">{quality::leave_out(review)}</div>
        <div class="line">{super::spikes::search_button(review)}</div>
        <div hidden=move || selection.read().is_none()>{spectrum}</div>
        <div class="pair">
            <div>
                {map_of(powers, Scale::Rising, ["µV²", ""], "Power in the band")}
                {select("Band to map", || choices(0..BANDS.len(), |&band| BANDS[band].0.into()), move || band.get(), move |chosen| band.set(chosen))}
            </div>
            <div>{move || selection.get().map(|selection| bands(&selection))}</div>
        </div>
        {spectrogram}
        <p class="small"><a href="#lab/spectrum?signal=review">"Study this selection in the Lab"</a></p>
    }
    .into_any()
}

fn bands(selection: &probe::Selection) -> AnyView {
    let total: f32 = selection.bands.iter().filter(|power| power.is_finite()).sum();
    let row = |((name, from_hz, to_hz), power): ((&'static str, f64, f64), f32)| {
        let cells = if power.is_finite() && total > 0.0 {
            [words::figure(power.into()), format!("{:.0}", 100.0 * power / total)]
        } else {
            ["–", "–"].map(String::from)
        };
        view! { <tr><th scope="row" title=format!("{from_hz}–{to_hz} Hz")>{name}</th>{cells.map(|cell| view! { <td>{cell}</td> })}</tr> }
    };
    view! {
        <table class="bands">
            <thead><tr><th scope="col">"Band"</th><th scope="col">{if selection.in_microvolts { "µV²" } else { "Power" }}</th><th scope="col">"%"</th></tr></thead>
            <tbody>{BANDS.into_iter().zip(selection.bands).map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}
