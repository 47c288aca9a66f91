//! The toolbar's icons, as lines on a square of 20 units with Y down.

use bevy_egui::egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, vec2};

/// Each by its tool's or command's label. Strokes are parted by `;`. One is points as `x y`, or `o` and an ellipse's
/// middle and radii, then perhaps the degrees from and to which it runs, clockwise from the right.
const ICONS: &[(&str, &str)] = &[
    ("Select", "5 2 5 16 9 12.5 11.5 18 13.5 17 11 11.8 16 11.5 5 2"),
    ("Wall", "3 7 17 2 17 13 3 18 3 7"),
    ("Roof", "1 15 7 5 19 5 13 15 1 15"),
    ("Curved wall", "o 10 5 8 3 0 180; o 10 14 8 3 0 180; 2 5 2 14; 18 5 18 14"),
    ("Rectangle", "3 5 17 5 17 15 3 15 3 5; o 3 5 1.3 1.3; o 17 15 1.3 1.3"),
    ("Polygon", "3 3 10 3 10 10 17 10 17 17 3 17 3 3; o 3 3 1.3 1.3; o 17 17 1.3 1.3"),
    ("Raise", "2 15 10 12 18 15 10 18 2 15; 10 15 10 2; 6.5 5.5 10 2 13.5 5.5"),
    ("Roof it", "1 11 10 3 19 11; 4 9 4 18 16 18 16 9"),
    ("Corner", "2 3 10 6 18 3 18 15 10 18 2 15 2 3; 10 6 10 18"),
    ("Pilaster", "1 7 7 7 7 14 13 14 13 7 19 7"),
    ("Square column", "7 4 10 2.5 13 4 13 17 10 18.5 7 17 7 4 10 5.5 13 4; 10 5.5 10 18.5"),
    ("Block", "1 16 5 16 5 7 15 7 15 16 19 16"),
    ("Gable roof", "1 16 6 6 11 16 1 16; 6 6 14 3 19 13 11 16"),
    ("Hip roof", "1 15 6 6 14 6 19 15 1 15; 6 6 7 15"),
    ("Dormer", "1 18 5 3 19 3; 7 16 7 11 11 7 15 11 15 16 7 16"),
    ("Door", "5 18 5 2 15 2 15 18; 2 18 18 18; o 12.3 10.5 0.6 0.6"),
    ("Window", "3 4 17 4 17 16 3 16 3 4; 10 4 10 16; 3 10 17 10"),
    ("Arch", "4 18 4 9; 16 18 16 9; o 10 9 6 6 180 360; 1 18 4 18; 16 18 19 18"),
    ("Partition", "2 3 18 3 18 17 2 17 2 3; 9 3 9 17; 9 10 18 10"),
    ("Stair", "2 17 2 13 6 13 6 9 10 9 10 5 14 5 14 2 18 2 18 17 2 17"),
    ("Room", "2 3 18 3 18 17 2 17 2 3; 6.5 14 10 6 13.5 14; 8 11.5 12 11.5"),
    ("Box", "3 6 10 2.5 17 6 17 14 10 17.5 3 14 3 6 10 9.5 17 6; 10 9.5 10 17.5"),
    ("Cylinder", "o 10 5 6 2.5; o 10 15 6 2.5 0 180; 4 5 4 15; 16 5 16 15"),
    ("Sphere", "o 10 10 7.5 7.5; o 10 10 7.5 2.8 0 180"),
    ("Cone", "3 15 10 2 17 15; o 10 15 7 2.8 0 180"),
    ("Wire", "3 16 8 4 17 12; o 3 16 1.5 1.5; o 8 4 1.5 1.5; o 17 12 1.5 1.5"),
    ("Isometric sketch", "10 10 10 1; 10 10 2 15; 10 10 18 15; o 10 10 1.3 1.3"),
    ("Surface", "o 7 16 5.5 7 180 360; o 13 11 5.5 7 235 360; 3.8 10.3 9.8 5.3; 12.5 16 18.5 11"),
    ("Round an edge", "3 18 3 11; o 11 11 8 8 180 270; 11 3 18 3"),
    ("Tape measure", "1 7 19 7 19 13 1 13 1 7; 5 7 5 10; 8.3 7 8.3 11; 11.6 7 11.6 10; 15 7 15 11"),
    (
        "Snapping on or off",
        "4 3 4 11; 16 3 16 11; 8 3 8 11; 12 3 12 11; o 10 11 6 6 0 180; o 10 11 2 2 0 180; 4 3 8 3; 12 3 16 3",
    ),
    ("Construct", "2 18 2 8 10 2 18 8 18 18 2 18; 5 15 5 9.5 10 5.7 15 9.5 15 15 5 15"),
    ("One storey, or all", "2 8 10 4 18 8 10 12 2 8; 2 12 10 16 18 12"),
    ("Walk through", "o 11 3 1.7 1.7; 10.5 6 9 12 12 15 12.5 19; 9 12 6 18.5; 5.5 10.5 10.3 6.5 15 10"),
];

/// Paints the icon that goes with `label`, and says whether there is one.
pub(crate) fn paint(painter: &Painter, place: Rect, label: &str, colour: Color32) -> bool {
    let Some((_, strokes)) = ICONS.iter().find(|(name, _)| *name == label) else { return false };
    let at = |x: f32, y: f32| -> Pos2 { place.min + vec2(x, y) * place.size() / 20.0 };
    for stroke in strokes.split(';').map(str::trim) {
        let numbers = Vec::from_iter(stroke.split(' ').filter_map(|word| word.parse::<f32>().ok()));
        let points = match numbers[..] {
            [x, y, across, down, ref arc @ ..] if stroke.starts_with('o') => {
                let [from, to] = <[f32; 2]>::try_from(arc).unwrap_or([0.0, 360.0]);
                let angles = (0..=20_u8).map(|step| (from + (to - from) * f32::from(step) / 20.0).to_radians());
                angles.map(|angle| at(x + across * angle.cos(), y + down * angle.sin())).collect()
            }
            _ => numbers.chunks_exact(2).map(|pair| at(pair[0], pair[1])).collect(),
        };
        painter.add(Shape::line(points, Stroke::new(1.4, colour)));
    }
    true
}
