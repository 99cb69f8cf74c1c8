//! Figures that follow their size and the theme.

use engine::probe::{ScalpMap, Site};
use leptos::{
    html::{Canvas, Div},
    prelude::*,
};
use plots::Scale;

use crate::{
    browser::{Palette, Surface, watch_size},
    layout::{ink::Size, words},
    review::Desk,
};

/// `class` gives it its height. It has at least two pixels for each, so that it prints well.
pub fn figure(
    desk: Desk,
    class: &'static str,
    label: &'static str,
    draw: impl Fn(&Surface, &Palette) -> Option<()> + 'static,
) -> AnyView {
    let (area, canvas) = (NodeRef::<Div>::new(), NodeRef::<Canvas>::new());
    let size = watch_size(area);
    Effect::new(move |_| {
        draw(
            &Surface::cleared(&canvas.get()?, size.get().map(|size| Size { ratio: size.ratio.max(2.0), ..size })?)?,
            &desk.palette.read(),
        )
    });
    view! { <div class=format!("figure {class}") node_ref=area><canvas node_ref=canvas role="img" aria-label=label /></div> }.into_any()
}

/// A head seen from above, nose up. A signed scale has zero in its middle.
pub fn scalp(map: ScalpMap, scale: Scale, unit: &'static str, title: &str) -> AnyView {
    let values = || map.sites.iter().map(|site| f64::from(site.value));
    let reach = values().map(f64::abs).fold(1e-9, f64::max);
    let low = if scale == Scale::Signed { -reach } else { values().fold(0.0, f64::min) };
    let paint = |&value: &f32| scale.colour((f64::from(value) - low) / (reach - low)).into_iter().chain([255]);
    let (rgba, canvas): (Vec<u8>, _) = (map.grid.iter().flat_map(paint).collect(), NodeRef::<Canvas>::new());
    let side = ScalpMap::SIZE as f64;
    canvas.on_load(move |canvas| {
        Surface::cleared(&canvas, Size { width: side, height: side, ratio: 1.0 })
            .and_then(|surface| surface.picture(&rgba, side as i32, 0, 0));
    });

    let said = |site: &Site| format!("{} {} {unit}", site.name, words::figure(site.value.into()));
    let strongest =
        map.sites.iter().max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())).map(said).unwrap_or_default();
    let dot = |site: &Site| view! { <circle cx=site.x cy=-site.y r="0.035"><title>{said(site)}</title></circle> };
    let stops = [0.0, 0.25, 0.5, 0.75, 1.0]
        .map(|share| scale.colour(share))
        .map(|[red, green, blue]| format!("rgb({red} {green} {blue})"));
    view! {
        <figure class="scalp">
            <div class="head" role="img" aria-label=format!("{title}. Greatest at {strongest}.")>
                <canvas node_ref=canvas />
                <svg viewBox="-1.2 -1.2 2.4 2.4" aria-hidden="true">
                    <path d="M-.13-.99 0-1.17.13-.99M0-1A1 1 0 0 0 0 1 1 1 0 0 0 0-1" />
                    {map.sites.iter().map(dot).collect_view()}
                    <text x="-1.15" y="-0.8">"L"</text>
                    <text x="0.95" y="-0.8">"R"</text>
                </svg>
            </div>
            <div class="bar" style:background=format!("linear-gradient(to right, {})", stops.join(", ")) />
            <figcaption class="spread"><span>{words::figure(low)}</span><span>{format!("{} {unit}", words::figure(reach))}</span></figcaption>
        </figure>
    }
    .into_any()
}
