//! Colours, sizes and fonts, and the widgets that all panels share.

use std::thread::JoinHandle;

use bevy_egui::egui::{
    self, Color32, FontFamily, FontId, RichText, Stroke, TextStyle, Ui,
    epaint::{
        FontColorTransferFunction::Gamma,
        text::{FontInsert, FontPriority, InsertFontFamily},
    },
};
use damascene_fonts_roboto::ROBOTO_REGULAR;
use viewport::palette;

// These are for what is painted over the model, which is light in either theme.
pub(crate) const INK: Color32 = colour(palette::INK);
pub(crate) const ACCENT: Color32 = colour(Colours::LIGHT.accent);
pub(crate) const WARNING: Color32 = colour(Colours::LIGHT.warning);
pub(crate) const GOOD: Color32 = colour(Colours::LIGHT.good);
pub(crate) const PAPER: Color32 = colour(Colours::LIGHT.panel);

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

/// The colours of one theme, as sRGB. Every text colour has a contrast of at least 4.5 to 1 on every ground.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Colours {
    pub panel: [u8; 3],
    pub button: [u8; 3],
    pub hovered: [u8; 3],
    pub field: [u8; 3],
    pub selected: [u8; 3],
    pub text: [u8; 3],
    pub weak: [u8; 3],
    pub accent: [u8; 3],
    pub warning: [u8; 3],
    pub good: [u8; 3],
}

impl Colours {
    /// Dark text on light panels.
    pub const LIGHT: Self = Self {
        panel: [250, 250, 248],
        button: [235, 236, 235],
        hovered: [224, 228, 232],
        field: [255, 255, 255],
        selected: [212, 229, 252],
        text: [20, 22, 27],
        weak: [76, 80, 88],
        accent: [14, 88, 184],
        warning: [168, 54, 8],
        good: [6, 108, 68],
    };
    /// Light text on dark panels.
    pub const DARK: Self = Self {
        panel: [32, 35, 41],
        button: [50, 54, 62],
        hovered: [62, 67, 77],
        field: [20, 22, 26],
        selected: [30, 66, 120],
        text: [238, 240, 244],
        weak: [186, 192, 202],
        accent: [146, 194, 255],
        warning: [255, 168, 124],
        good: [112, 220, 168],
    };

    /// Those that `ui` is drawn in.
    pub(crate) fn of(ui: &Ui) -> Self {
        if ui.visuals().dark_mode { Self::DARK } else { Self::LIGHT }
    }
}

#[derive(Default)]
pub(crate) struct Theme {
    /// The scale that was last applied.
    scale: Option<f32>,
    font_search: Option<JoinHandle<Option<egui::FontData>>>,
}

impl Theme {
    pub fn apply(&mut self, context: &egui::Context, preferences: &controls::Preferences) {
        let scale = preferences.text_scale;
        context.set_theme(if preferences.dark { egui::Theme::Dark } else { egui::Theme::Light });
        if self.scale.is_none() {
            // egui's own font is a light one, which is hard to read. It stays for the letters that this one lacks.
            let first = InsertFontFamily { family: FontFamily::Proportional, priority: FontPriority::Highest };
            context.add_font(FontInsert::new("roboto", egui::FontData::from_static(ROBOTO_REGULAR), vec![first]));
            context.all_styles_mut(restyle);
            context.style_mut_of(egui::Theme::Light, |style| recolour(&mut style.visuals, Colours::LIGHT));
            context.style_mut_of(egui::Theme::Dark, |style| recolour(&mut style.visuals, Colours::DARK));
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
    // A bar that is always there says that a list goes on. egui's fade would grey its last line.
    let scroll = &mut style.spacing.scroll;
    (scroll.fade.strength, scroll.dormant_handle_opacity, scroll.floating_width) = (0.0, 0.25, 4.0);
    style.spacing.combo_height = 260.0;
    style.interaction.selectable_labels = false;
    style.visuals.text_cursor.blink = false;
}

fn recolour(visuals: &mut egui::Visuals, colours: Colours) {
    let Colours { panel, button, hovered, field, selected, text, weak, accent, warning, .. } = colours;
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (colour(panel), colour(panel), colour(field));
    let widgets = &mut visuals.widgets;
    let looks = [
        (&mut widgets.noninteractive, panel),
        (&mut widgets.inactive, button),
        (&mut widgets.hovered, hovered),
        (&mut widgets.active, hovered),
        (&mut widgets.open, hovered),
    ];
    for (look, fill) in looks {
        (look.fg_stroke.color, look.weak_bg_fill, look.bg_fill, look.corner_radius) =
            (colour(text), colour(fill), colour(fill), 5.into());
    }
    // Without a rim, a field or a box to tick is hardly seen on its panel.
    widgets.inactive.bg_stroke = Stroke::new(1.0, colour(panel).lerp_to_gamma(colour(weak), 0.3));
    // Bevy blends in linear light, which thins dark letters and thickens light ones.
    visuals.text_options.color_transfer_function = Gamma(if visuals.dark_mode { 1.0 } else { 0.6 });
    (visuals.weak_text_color, visuals.hyperlink_color, visuals.warn_fg_color) =
        (Some(colour(weak)), colour(accent), colour(warning));
    (visuals.selection.bg_fill, visuals.selection.stroke.color) = (colour(selected), colour(accent));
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
