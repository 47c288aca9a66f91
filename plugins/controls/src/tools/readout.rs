//! The figures beside a gamepad's disc, whose pilot cannot pace a length out.

use geometry::{Point, Vector, tolerance::PARALLEL};
use model::ItemId;

use crate::{Device, bench::Bench, dial::bearing_of};

impl Bench<'_, '_> {
    /// Shows where a plane is, how it leans, and how far it is from the nearest parallel element that is not `held`.
    pub(super) fn show_figures(&mut self, position: Point, normal: Option<Vector>, held: &[ItemId]) {
        if self.session.device != Device::Gamepad {
            return;
        }
        let units = self.session.units;
        let mut text = self.session.place_text(&position);
        if let Some(normal) = normal {
            let [heading, slope] = bearing_of(&normal).map(|degrees| (degrees * 10.0).round() / 10.0);
            text += &match slope {
                0.0 | 180.0 => "\nlevel".into(),
                90.0 => format!("\nfaces {heading}°"),
                _ => format!("\nfaces {heading}°, slope {slope}°"),
            };
            let planes = self.planes(held);
            let parallel = planes.all.iter().filter(|(_, other)| other.cross(&normal).norm() < PARALLEL);
            let nearest = parallel.min_by(|a, b| (a.0 - position).norm().total_cmp(&(b.0 - position).norm()));
            if let Some(gap) = nearest.map(|(other, _)| (position - other).dot(&normal).abs()).filter(|&gap| gap > 1e-3)
            {
                text += &format!("\n{} from the parallel face", units.length(gap));
            }
        }
        self.session.prospect.readout = Some(text);
    }
}
