//! The state of each stream.

use bevy_egui::egui::{Button, Color32, Grid, Label, RichText, TextEdit, Ui};
use tracking::{Source, SourceStatus, State};

use crate::{
    context::PanelContext,
    theme::{Colours, choose, colour, section},
};

#[derive(Default)]
pub(crate) struct Sources {
    /// The URL being typed.
    url: String,
}

impl Sources {
    pub fn show(&mut self, ui: &mut Ui, app: &mut PanelContext) {
        section(ui, "Tracking", app.tracking.hub().statuses().len() > 1, |ui| {
            app.tracking.hub().statuses().iter().for_each(|status| source(ui, status));
            if app.tracking.recorder.is_some() {
                ui.colored_label(ui.visuals().warn_fg_color, "Recording");
            }
            bodies(ui, app);
            ui.horizontal(|ui| {
                ui.add(TextEdit::singleline(&mut self.url).hint_text("natnet://host, or a file").desired_width(190.0));
                if ui.add_enabled(!self.url.is_empty(), Button::new("Add")).clicked() {
                    match Source::parse(self.url.trim())
                        .and_then(|source| Ok(app.tracking.hub_mut().open_with_warnings(source)?))
                    {
                        Ok(warnings) => {
                            self.url.clear();
                            warnings.into_iter().for_each(|warning| app.notices.warn(warning));
                        }
                        Err(error) => app.notices.warn(error),
                    }
                }
            });
        });
    }
}

pub(crate) fn colour_of(state: State, colours: Colours) -> Color32 {
    colour(match state {
        State::Live => colours.good,
        State::Lost | State::Silent => colours.warning,
        _ => colours.weak,
    })
}

fn source(ui: &mut Ui, status: &SourceStatus) {
    ui.add(Label::new(&status.name).truncate());
    let detail = if status.detail.is_empty() { String::new() } else { format!(": {}", status.detail) };
    ui.label(
        RichText::new(format!("{}{detail}", status.state)).small().color(colour_of(status.state, Colours::of(ui))),
    );
    if let Some(age) = status.age.filter(|_| status.state != State::Ended) {
        let age = if age.as_secs() == 0 { format!("{} ms", age.as_millis()) } else { format!("{} s", age.as_secs()) };
        ui.label(
            RichText::new(format!("{:.0} a second, last {age} ago, {} dropped", status.rate, status.drops))
                .small()
                .weak(),
        );
    }
}

/// Which body is the disc and which the viewer, once there are any.
fn bodies(ui: &mut Ui, app: &mut PanelContext) {
    let studio = app.tracking.studio();
    let chosen = [studio.profile().disc.clone(), studio.profile().viewer.clone()];
    let mut wanted = chosen.clone();
    if studio.body_names().next().is_none() {
        return;
    }
    Grid::new("bodies").show(ui, |ui| {
        for ((label, nobody), body) in [("Disc", "the first"), ("View follows", "nobody")].into_iter().zip(&mut wanted)
        {
            let names = studio.body_names().map(|name| (name, Some(name.to_owned())));
            choose(ui, label, body, [(nobody, None)].into_iter().chain(names).collect());
        }
    });
    let is_calibrating = ui.button(format!("Calibrate (scale {})", studio.profile().scale)).clicked();
    if is_calibrating || wanted != chosen {
        app.tracking.set_up(|profile| [profile.disc, profile.viewer] = wanted, is_calibrating);
    }
}
