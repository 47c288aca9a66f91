//! Enters a surface point by point: the rails, then the sections, then a look at the result.

use crate::{Point, tolerance::COINCIDENT, turn_between};

/// What the next point is for. Rails and sections count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// A point of this rail.
    Rail(usize),
    /// An inner point of this section; its ends are on the rails already.
    Section(usize),
    /// Nothing more is needed.
    Preview,
}

/// A surface being entered.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Draft {
    /// Rail 1, rail 2, then the inner points of each section. An empty one after the first repeats the one before.
    finished: Vec<Vec<Point>>,
    current: Vec<Point>,
}

impl Draft {
    /// What the next point is for.
    pub fn stage(&self) -> Stage {
        match self.finished.len() {
            rail @ (0 | 1) => Stage::Rail(rail),
            lines if lines - 2 < self.finished[0].len() => Stage::Section(lines - 2),
            _ => Stage::Preview,
        }
    }

    /// Whether no point has been entered.
    pub fn is_empty(&self) -> bool {
        self.finished.is_empty() && self.current.is_empty()
    }

    /// Where the line being entered has got to, or must start.
    pub fn reference(&self) -> Option<Point> {
        let start = || if let Stage::Section(section) = self.stage() { Some(self.finished[0][section]) } else { None };
        self.current.last().copied().or_else(start)
    }

    /// Adds a point. A line ends by itself once it has as many as the first of its kind, or reaches rail 2.
    pub fn add(&mut self, point: Point) {
        let is_at = |other: Point| (other - point).norm() <= COINCIDENT;
        let needed = match self.stage() {
            Stage::Preview => return,
            Stage::Section(section) if is_at(self.finished[1][section]) => return self.end_line(),
            Stage::Section(section) if self.current.is_empty() && is_at(self.finished[0][section]) => return,
            Stage::Rail(0) | Stage::Section(0) => None,
            Stage::Rail(_) => Some(self.finished[0].len()),
            Stage::Section(_) => Some(self.finished[2].len()),
        };
        self.current.extend((needed != Some(0)).then_some(point));
        if needed == Some(self.current.len()) {
            self.finished.push(std::mem::take(&mut self.current));
        }
    }

    /// Ends rail 1 or section 1. A later section that has no points yet takes the shape of the one before.
    pub fn end_line(&mut self) {
        let may_end = match self.stage() {
            Stage::Rail(0) => self.current.len() >= 2,
            Stage::Section(section) => section == 0 || self.current.is_empty(),
            Stage::Rail(_) | Stage::Preview => false,
        };
        if may_end {
            self.finished.push(std::mem::take(&mut self.current));
        }
    }

    /// Takes back the last point, or the last section that was repeated.
    pub fn step_back(&mut self) {
        if self.current.is_empty() {
            self.current = self.finished.pop().unwrap_or_default();
        }
        self.current.pop();
    }

    /// The control polygons as far as they are entered.
    pub fn polygons(&self) -> Vec<Vec<Point>> {
        let lines = self.finished.iter().chain([&self.current]).enumerate();
        let polygon = |(line, points): (usize, &Vec<Point>)| match line.checked_sub(2) {
            None => Some(points.clone()),
            Some(section) => self.between_rails(section, points).filter(|_| !points.is_empty()),
        };
        lines.filter_map(polygon).collect()
    }

    /// The rails and all sections, once the rails are entered. Sections still to come repeat the last.
    pub fn surface(&self) -> Option<([Vec<Point>; 2], Vec<Vec<Point>>)> {
        let [first, second, entered @ ..] = &self.finished[..] else { return None };
        let mut sections = vec![self.between_rails(0, entered.first().unwrap_or(&self.current))?];
        for section in 1..first.len() {
            let (from, to) = (second[section - 1] - first[section - 1], second[section] - first[section]);
            let turn = turn_between(&from, &to).unwrap_or_default();
            let scale = to.norm() / from.norm().max(COINCIDENT);
            let carry = |point: &Point| first[section] + turn * (point - first[section - 1]) * scale;
            let own = entered
                .get(section)
                .filter(|points| !points.is_empty())
                .and_then(|points| self.between_rails(section, points));
            sections.push(own.unwrap_or_else(|| sections[section - 1].iter().map(carry).collect()));
        }
        Some(([first.clone(), second.clone()], sections))
    }

    fn between_rails(&self, section: usize, inner: &[Point]) -> Option<Vec<Point>> {
        Some([&[*self.finished[0].get(section)?], inner, &[self.finished[1][section]]].concat())
    }
}
