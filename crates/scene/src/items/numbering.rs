//! Between item sources and the file's.

use std::{collections::BTreeMap, sync::Arc};

use geometry::{Brep, Problem, Source};
use rustc_hash::FxHashMap;

use super::ItemId;

/// Each part's place in the file's lists.
#[derive(Debug, Clone, Default)]
pub struct Numbering {
    of_items: BTreeMap<Source, Source>,
    in_file: FxHashMap<Source, Source>,
}

impl Numbering {
    pub(crate) fn add(&mut self, in_file: Source, own: Source) {
        self.of_items.insert(in_file, own);
        self.in_file.insert(own, in_file);
    }

    /// The file's source for an item source.
    pub fn in_file(&self, own: Source) -> Option<Source> {
        by_wall(own, |own| self.in_file.get(&own).copied())
    }

    /// The item source for one of the file's.
    pub fn own(&self, in_file: Source) -> Option<Source> {
        by_wall(in_file, |in_file| self.of_items.get(&in_file).copied())
    }

    /// The face elements, in the file's order.
    pub fn elements(&self) -> impl Iterator<Item = ItemId> {
        self.of_items.range(..=Source::Element(usize::MAX)).filter_map(|(_, &own)| ItemId::of(own))
    }

    /// Each of the file's sources in order, with its item source.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Source, Source)> {
        self.of_items.iter().map(|(&in_file, &own)| (in_file, own))
    }

    /// A body with the file's sources on its faces.
    pub fn brep(&self, brep: &Arc<Brep>) -> Arc<Brep> {
        let in_file = |source| self.in_file(source).unwrap_or(source);
        let mut brep = brep.clone();
        if brep.faces.iter().any(|face| in_file(face.source) != face.source) {
            renumber_faces(Arc::make_mut(&mut brep), in_file);
        }
        brep
    }

    /// A problem in the file's numbers.
    pub fn problem(&self, problem: &Problem) -> Problem {
        renumber_problem(problem, |source| self.in_file(source).unwrap_or(source))
    }
}

/// A slope has the number of its wall.
fn by_wall(source: Source, other: impl Fn(Source) -> Option<Source>) -> Option<Source> {
    match source {
        Source::Slope(wall) => other(Source::Element(wall))?.index().map(Source::Slope),
        source => other(source),
    }
}

pub(crate) fn renumber_faces(brep: &mut Brep, new: impl Fn(Source) -> Source) {
    brep.faces.iter_mut().for_each(|face| face.source = new(face.source));
}

/// Its message names parts as in `mesh 2` and `elements 1, 4 and 7`, and holds no text of the user's.
pub(crate) fn renumber_problem(problem: &Problem, new: impl Fn(Source) -> Source) -> Problem {
    let mut words: Vec<String> = problem.message.split(' ').map(str::to_owned).collect();
    let mut kind: Option<Source> = None;
    for place in 0..words.len() {
        let word = &words[place];
        let (digits, rest) = word.split_at(word.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(word.len()));
        let is_a_count = words.get(place + 1).is_some_and(|next| next.starts_with("more"));
        if let (Some(kind), Ok(number @ 1..), false) = (kind, digits.parse::<usize>(), is_a_count) {
            let index = new(kind.with_index(number - 1)).index().unwrap_or(number - 1);
            words[place] = format!("{}{rest}", index + 1);
        } else if word != "and" {
            let word = word.trim_start_matches('(');
            let singulars = [Some(word), word.strip_suffix('s'), word.strip_suffix("es")];
            kind = singulars.into_iter().flatten().find_map(|word| Source::parse(&format!("{word} 1")));
        }
    }
    let sources = problem.sources.iter().map(|&source| new(source)).collect();
    Problem { message: words.join(" "), sources, marks: problem.marks.clone() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_numbers_of_parts_change_in_a_message() {
        let tenfold = |source: Source| source.with_index(source.index().unwrap() * 10 + 9);
        for (before, after) in [
            ("open beside elements 1, 2 and 3; add 4", "open beside elements 10, 20 and 30; add 4"),
            ("beside elements 1, 2 and 5 more, for now", "beside elements 10, 20 and 5 more, for now"),
            ("wireframe 2 has no solution 3, only 2", "wireframe 20 has no solution 3, only 2"),
            (
                "element 1 is in a building of 2500 elements, and 3",
                "element 10 is in a building of 2500 elements, and 3",
            ),
        ] {
            assert_eq!(renumber_problem(&Problem::new(before), tenfold).message, after);
        }
    }
}
