//! The fills of a page, for the formats that draw with paths.

use geometry::{
    Point2,
    drawing::{Region, SHADOW_TONE, Shade},
};

use super::{
    page::{Page, Path, Placed},
    style::{Colour, INK, POCHE, colour_of},
};

/// The least step between bands. The eye does not tell their greys apart.
const FINEST_STEP: f64 = 0.011;

/// The least mean width of a band, in millimetres.
const NARROWEST_BAND: f64 = 0.25;

/// A band's outline keeps within this many millimetres of its true course.
const BAND_ERROR: f64 = 0.04;

/// The width of the line in its own colour round each fill, which keeps the paper from showing between two.
pub(super) const BLEED: f64 = 0.06;

/// A flat region, or all regions of one curved surface.
pub(super) struct Fill {
    pub body: usize,
    /// Outlines counter-clockwise and holes clockwise.
    pub rings: Vec<Path>,
    pub colour: Colour,
    pub shading: Shading,
}

pub(super) enum Shading {
    Flat,
    /// Colours at shares of the way from one point to the other.
    Gradient([Point2; 2], Vec<(f64, Colour)>),
    /// Areas to paint over the fill in order, clipped by its rings.
    Bands(Vec<(Colour, Vec<Path>)>),
}

impl Fill {
    /// The same light and shade on a face of this colour.
    fn tinted(mut self, tint: Option<Colour>) -> Self {
        let Some(tint) = tint else { return self };
        let multiply = |colour: &mut Colour| {
            *colour = [0, 1, 2].map(|part| (u16::from(colour[part]) * u16::from(tint[part]) / 255) as u8)
        };
        multiply(&mut self.colour);
        match &mut self.shading {
            Shading::Flat => {}
            Shading::Gradient(_, stops) => stops.iter_mut().for_each(|(_, colour)| multiply(colour)),
            Shading::Bands(bands) => bands.iter_mut().for_each(|(colour, _)| multiply(colour)),
        }
        self
    }
}

impl Page {
    /// The fills of all views, body by body.
    pub(super) fn fills(&self) -> Vec<Fill> {
        let mut fills = Vec::new();
        for view in &self.views {
            let drawing = &view.figure.drawing;
            let mut curved: Vec<Vec<&Region>> = vec![Vec::new(); drawing.shades.len()];
            for region in &drawing.regions {
                match region.shade {
                    Some(shade) => curved[shade].push(region),
                    None => fills.push(flat(&[region], view).tinted(self.colour_of(region))),
                }
            }
            fills.extend(
                curved
                    .iter()
                    .zip(&drawing.shades)
                    .map(|(regions, shade)| shaded(regions, shade, view).tinted(self.colour_of(regions[0]))),
            );
        }
        // Bands have no bleed of their own, so their neighbours go over them.
        fills.sort_by_key(|fill| (fill.body, !matches!(fill.shading, Shading::Bands(_))));
        fills
    }

    /// The rings round the cast shadows of all views, their colour, and their opacity, which lets colours show through.
    pub(super) fn shadows(&self) -> (Vec<Path>, Colour, f32) {
        let rings = self
            .views
            .iter()
            .flat_map(|view| view.figure.drawing.shadows.iter().map(|ring| Path::of(ring, |point| view.place(point))));
        if self.colours.is_empty() {
            (rings.collect(), colour_of(SHADOW_TONE), 1.0)
        } else {
            (rings.collect(), INK, 0.25)
        }
    }
}

fn flat(regions: &[&Region], view: &Placed) -> Fill {
    let rings = regions.iter().flat_map(|region| &region.rings).map(|ring| Path::of(ring, |point| view.place(point)));
    let colour = if regions[0].face.is_some() { colour_of(regions[0].tone) } else { POCHE };
    Fill { body: regions[0].body, rings: rings.collect(), colour, shading: Shading::Flat }
}

fn shaded(regions: &[&Region], shade: &Shade, view: &Placed) -> Fill {
    let fill = flat(regions, view);
    if let Some(gradient) = &shade.gradient {
        let stops = gradient.stops.iter().map(|&(share, tone)| (share, colour_of(tone))).collect();
        return Fill { shading: Shading::Gradient(gradient.ends.map(|end| view.place(end)), stops), ..fill };
    }
    let [dark, light] = shade.tone_range();
    let across = regions.iter().map(|region| region.area()).sum::<f64>().sqrt() * view.zoom;
    let count = ((light - dark) / FINEST_STEP).min(across / NARROWEST_BAND).ceil().max(1.0);
    let step = (light - dark) / count;
    let levels: Vec<f64> = (1..count as u32).map(|level| dark + step * f64::from(level)).collect();
    let band = |(level, rings): (&f64, Vec<Vec<Point2>>)| {
        let rings = rings.into_iter().map(|ring| thinned(ring.into_iter().map(|point| view.place(point)).collect()));
        let rings: Vec<Path> = rings.filter(|ring| ring.len() >= 3).map(Path::polygon).collect();
        (!rings.is_empty()).then(|| (colour_of(level + step / 2.0), rings))
    };
    let bands: Vec<_> = levels.iter().zip(shade.bands(&levels)).filter_map(band).collect();
    if bands.is_empty() {
        fill
    } else {
        Fill { colour: colour_of(dark + step / 2.0), shading: Shading::Bands(bands), ..fill }
    }
}

/// A ring without the corners that it can do without, by Douglas and Peucker's method.
fn thinned(ring: Vec<Point2>) -> Vec<Point2> {
    let (mut kept, mut start, mut ends) = (Vec::new(), 0, vec![ring.len(), ring.len() / 2]);
    while let Some(&end) = ends.last() {
        let [from, to] = [start, end % ring.len()].map(|place| ring[place].coords.push(0.0).into());
        let stray = |place: usize| {
            let point = ring[place].coords.push(0.0).into();
            ((geometry::nearest_on_segment(&point, &from, &to) - point).norm(), place)
        };
        match (start + 1..end).map(stray).max_by(|a, b| a.0.total_cmp(&b.0)).filter(|worst| worst.0 > BAND_ERROR) {
            Some((_, place)) => ends.push(place),
            None => {
                kept.push(ring[start]);
                start = end;
                ends.pop();
            }
        }
    }
    kept
}
