//! SVG in millimetres, with groups that Inkscape and Illustrator open as layers.

use geometry::{Point2, drawing::Stroke, nalgebra::Vector2};

use super::{
    fills::{BLEED, Fill, Shading},
    fonts::FAMILIES,
    page::{Anchor, Page, Path},
    scale::decimal,
    style::{Colour, DASHES, INK, Pen},
};
use crate::text::xml_escaped;

impl Page {
    /// The page as an SVG file.
    pub fn to_svg(&self) -> String {
        let mut svg = self.svg_head();
        svg += &format!("<title>{}</title>\n", xml_escaped(&self.title));
        svg += &format!(
            "<rect id=\"paper\" width=\"{}\" height=\"{}\" fill=\"#fff\"/>\n",
            number(self.size.x),
            number(self.size.y)
        );
        svg += &layer("fills", &format!("stroke-width=\"{BLEED}\" stroke-linejoin=\"round\""));
        let fills: Vec<(usize, Fill)> = self.fills().into_iter().enumerate().collect();
        for body in fills.chunk_by(|a, b| a.1.body == b.1.body) {
            let name = xml_escaped(self.names.get(body[0].1.body).map_or("", String::as_str));
            svg += &format!("<g inkscape:label=\"{name}\"><title>{name}</title>\n");
            svg.extend(body.iter().map(|(id, fill)| self.svg_fill(*id, fill)));
            svg += "</g>\n";
        }
        svg += "</g>\n";
        let (shadows, colour, opacity) = self.shadows();
        if !shadows.is_empty() {
            let sheer = if opacity < 1.0 { format!(" fill-opacity=\"{opacity}\"") } else { String::new() };
            svg += &layer("shadows", &format!("fill=\"{}\"{sheer}", hex(colour)));
            svg += &format!("<path d=\"{}\"/>\n</g>\n", self.data(&shadows));
        }
        for (name, pens) in Pen::LAYERS {
            let groups: String = pens.iter().map(|&pen| self.svg_lines(pen)).collect();
            let is_notes = pens.contains(&Pen::Note);
            if is_notes || !groups.is_empty() {
                svg += &(layer(name, "fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\"") + &groups);
                for blot in self.blots.iter().filter(|_| is_notes) {
                    svg +=
                        &format!("<path fill=\"{}\" d=\"{}\"/>\n", hex(INK), self.data(&[Path::polygon(blot.clone())]));
                }
                svg += &if is_notes { self.svg_texts() + "</g>\n" } else { "</g>\n".into() };
            }
        }
        svg + "</svg>\n"
    }

    pub(super) fn svg_head(&self) -> String {
        let (width, height) = (number(self.size.x), number(self.size.y));
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" \
             xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" \
             width=\"{width}mm\" height=\"{height}mm\" viewBox=\"0 0 {width} {height}\">\n"
        )
    }

    pub(super) fn svg_texts(&self) -> String {
        let mut svg = format!("<g fill=\"{}\" font-family=\"{FAMILIES}\" font-weight=\"300\">\n", hex(INK));
        for text in &self.texts {
            let anchor = match text.anchor {
                Anchor::Start => "",
                Anchor::Middle => " text-anchor=\"middle\"",
                Anchor::End => " text-anchor=\"end\"",
            };
            // Some viewers space small fonts badly, so text is set ten times as large and scaled down.
            let (at, turn) = (self.pair(text.at), if text.is_upright { " rotate(-90)" } else { "" });
            let (size, words) = (number(10.0 * text.size), xml_escaped(&text.words));
            svg += &format!(
                "<text transform=\"translate({at}){turn} scale(0.1)\" font-size=\"{size}\"{anchor} xml:space=\"preserve\">{words}</text>\n"
            );
        }
        svg + "</g>\n"
    }

    fn svg_fill(&self, id: usize, fill: &Fill) -> String {
        let data = self.data(&fill.rings);
        let painted = |paint: &str| format!("<path fill=\"{paint}\" stroke=\"{paint}\" d=\"{data}\"/>\n");
        match &fill.shading {
            Shading::Flat => painted(&hex(fill.colour)),
            Shading::Gradient([from, to], stops) => {
                let [x1, y1, x2, y2] = [from.x, self.size.y - from.y, to.x, self.size.y - to.y].map(number);
                let stop = |&(share, colour): &(f64, Colour)| {
                    format!("<stop offset=\"{}\" stop-color=\"{}\"/>", number(share), hex(colour))
                };
                format!(
                    "<linearGradient id=\"shade-{id}\" gradientUnits=\"userSpaceOnUse\" \
                     x1=\"{x1}\" y1=\"{y1}\" x2=\"{x2}\" y2=\"{y2}\">{}</linearGradient>\n{}",
                    stops.iter().map(stop).collect::<String>(),
                    painted(&format!("url(#shade-{id})")),
                )
            }
            Shading::Bands(bands) => {
                let band = |(colour, rings): &(Colour, Vec<Path>)| {
                    format!("<path fill=\"{}\" d=\"{}\"/>\n", hex(*colour), self.data(rings))
                };
                format!(
                    "<path fill=\"{}\" d=\"{data}\"/>\n<clipPath id=\"shade-{id}\"><path d=\"{data}\"/></clipPath>\n\
                     <g clip-path=\"url(#shade-{id})\">\n{}</g>\n",
                    hex(fill.colour),
                    bands.iter().map(band).collect::<String>(),
                )
            }
        }
    }

    fn svg_lines(&self, pen: Pen) -> String {
        let (paths, width) = (self.paths(pen), self.width_of(pen));
        if paths.is_empty() {
            return String::new();
        }
        let mut svg = format!("<g stroke=\"{}\" stroke-width=\"{}\"", hex(pen.colour()), number(width));
        if pen.is_dashed() {
            svg += &format!(" stroke-dasharray=\"{}\"", DASHES.map(|widths| number(widths * width)).join(" "));
        }
        svg += ">\n";
        svg.extend(paths.chunks(1).map(|path| format!("<path d=\"{}\"/>\n", self.data(path))));
        svg + "</g>\n"
    }

    fn data(&self, paths: &[Path]) -> String {
        let mut data = String::new();
        for path in paths {
            data += &format!("M{}", self.pair(path.start));
            for (place, (start, stroke)) in path.walk().enumerate() {
                data += &match stroke {
                    Stroke::Line(_) if path.is_closed && place + 1 == path.strokes.len() => continue,
                    Stroke::Line(end) => format!("L{}", self.pair(end)),
                    Stroke::Cubic(first, second, end) => {
                        format!("C{}", [first, second, end].map(|point| self.pair(point)).join(" "))
                    }
                    Stroke::Arc(angle, end) => self.arc_data(start, angle, end),
                };
            }
            data += if path.is_closed { "Z" } else { "" };
        }
        data
    }

    fn arc_data(&self, start: Point2, angle: f64, end: Point2) -> String {
        // Near half a turn, the last digit of the radius would move the centre visibly.
        if angle.abs() > 2.0 {
            let chord = end - start;
            let crown = start + chord / 2.0 + Vector2::new(chord.y, -chord.x) * ((angle / 4.0).tan() / 2.0);
            return self.arc_data(start, angle / 2.0, crown) + &self.arc_data(crown, angle / 2.0, end);
        }
        let radius = number((end - start).norm() / (2.0 * (angle / 2.0).sin().abs()));
        format!("A{radius} {radius} 0 0 {} {}", u8::from(angle < 0.0), self.pair(end))
    }

    fn pair(&self, point: Point2) -> String {
        format!("{} {}", number(point.x), number(self.size.y - point.y))
    }
}

fn layer(name: &str, style: &str) -> String {
    format!("<g id=\"{name}\" inkscape:groupmode=\"layer\" inkscape:label=\"{name}\" {style}>\n")
}

fn number(millimetres: f64) -> String {
    decimal(millimetres, 3)
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
