//! Colours, sizes and fonts, and the widgets that all panels share.

use std::thread::JoinHandle;

use bevy_egui::egui::{
    self, Color32, FontFamily, FontId, RichText, TextStyle, Ui,
    epaint::text::{FontInsert, FontPriority, InsertFontFamily},
};
use viewport::palette;

pub(crate) const INK: Color32 = colour(palette::INK);
pub(crate) const ACCENT: Color32 = colour(palette::ACCENT);
pub(crate) const WARNING: Color32 = colour(palette::WARNING);
pub(crate) const GOOD: Color32 = colour(palette::SNAPPED);
pub(crate) const PAPER: Color32 = Color32::from_rgb(250, 250, 248);

/// Families that cover Japanese, as Linux, Windows and macOS ship them.
const JAPANESE_FAMILIES: [&str; 11] = [
    "Noto Sans CJK JP",
    "Noto Sans JP",
    "Yu Gothic",
    "Meiryo",
    "MS Gothic",
    "Hiragino Sans",
    "IPAexGothic",
    "IPAGothic",
    "TakaoGothic",
    "VL Gothic",
    "Droid Sans Fallback",
];

pub(crate) const fn colour([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

#[derive(Default)]
pub(crate) struct Theme {
    /// The scale that was last applied.
    scale: Option<f32>,
    font_search: Option<JoinHandle<Option<egui::FontData>>>,
}

impl Theme {
    pub fn apply(&mut self, context: &egui::Context, scale: f32) {
        if self.scale.is_none() {
            context.set_theme(egui::Theme::Light);
            context.all_styles_mut(restyle);
            context.style_mut_of(egui::Theme::Light, recolour);
            context.style_mut_of(egui::Theme::Dark, |style| {
                style.visuals.override_text_color = Some(Color32::from_gray(230))
            });
            context.options_mut(|options| {
                (options.zoom_with_keyboard, options.quit_shortcuts) = (false, Vec::new());
                // A drag in the model ends typing too, and not only a click.
                options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses;
            });
            self.font_search = Some(std::thread::spawn(japanese_font));
        }
        // Scaling under a dragged slider would move the slider.
        if self.scale != Some(scale) && !context.input(|input| input.pointer.any_down()) {
            context.set_zoom_factor(*self.scale.insert(scale));
        }
        if let Some(font) =
            self.font_search.take_if(|search| search.is_finished()).and_then(|search| search.join().ok()?)
        {
            let fallback = InsertFontFamily { family: FontFamily::Proportional, priority: FontPriority::Lowest };
            context.add_font(FontInsert::new("japanese", font, vec![fallback]));
        }
    }
}

fn restyle(style: &mut egui::Style) {
    for (text, size) in
        [(TextStyle::Body, 14.0), (TextStyle::Button, 14.0), (TextStyle::Small, 12.0), (TextStyle::Heading, 19.0)]
    {
        style.text_styles.insert(text, FontId::proportional(size));
    }
    style.spacing.item_spacing = egui::vec2(6.0, 4.0);
    style.spacing.button_padding = egui::vec2(6.0, 2.0);
    style.spacing.combo_height = 260.0;
    style.interaction.selectable_labels = false;
    style.visuals.text_cursor.blink = false;
}

fn recolour(style: &mut egui::Style) {
    let visuals = &mut style.visuals;
    (visuals.panel_fill, visuals.window_fill) = (PAPER, PAPER);
    (visuals.widgets.noninteractive.fg_stroke.color, visuals.widgets.inactive.fg_stroke.color) = (INK, INK);
    visuals.weak_text_color = Some(Color32::from_gray(100));
    (visuals.selection.bg_fill, visuals.selection.stroke.color) =
        (Color32::from_rgb(200, 222, 250), Color32::from_rgb(10, 60, 130));
}

fn japanese_font() -> Option<egui::FontData> {
    let mut fonts = fontdb::Database::new();
    fonts.load_system_fonts();
    let id =
        fonts.query(&fontdb::Query { families: &JAPANESE_FAMILIES.map(fontdb::Family::Name), ..Default::default() })?;
    fonts.with_face_data(id, |bytes, index| egui::FontData { index, ..egui::FontData::from_owned(bytes.to_vec()) })
}

/// A part of a side panel that can be folded away.
pub(crate) fn section(ui: &mut Ui, title: &str, is_open: bool, contents: impl FnOnce(&mut Ui)) {
    ui.add_space(4.0);
    egui::CollapsingHeader::new(RichText::new(title).size(15.5).strong())
        .default_open(is_open)
        .show_unindented(ui, contents);
    ui.separator();
}

/// A window in the middle of the screen. It does not fade out, or it would take clicks after it is closed.
pub(crate) fn window(title: &str) -> egui::Window<'_> {
    egui::Window::new(title)
        .fade_out(false)
        .collapsible(false)
        .resizable(false)
        .anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO)
}

/// A row of a grid: a label, and a list to choose `value` from.
pub(crate) fn choose<T: PartialEq>(ui: &mut Ui, label: &str, value: &mut T, choices: Vec<(&str, T)>) {
    let chosen = choices.iter().find(|(_, choice)| choice == value).map_or("", |(name, _)| name);
    ui.label(label);
    egui::ComboBox::from_id_salt(label).selected_text(chosen).show_ui(ui, |ui| {
        choices.into_iter().for_each(|(name, choice)| _ = ui.selectable_value(value, choice, name));
    });
    ui.end_row();
}
