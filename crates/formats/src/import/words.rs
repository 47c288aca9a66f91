//! Reads the numbers on a line of text, with faults that name the line.

use geometry::Point;

use super::Fault;
use crate::text::numbered_lines;

/// The words of one line that are yet to be read.
#[derive(Clone)]
pub(super) struct Words<'a> {
    pub line: usize,
    rest: std::str::SplitWhitespace<'a>,
}

/// The lines that hold something before any `#`.
pub(super) fn records(text: &str) -> impl Iterator<Item = Words<'_>> {
    let lines = numbered_lines(text).map(|(line, text)| Words::new(line, text.split('#').next().unwrap_or_default()));
    lines.filter(|words| words.peek().is_some())
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.rest.next()
    }
}

impl<'a> Words<'a> {
    pub fn new(line: usize, text: &'a str) -> Self {
        Self { line, rest: text.split_whitespace() }
    }

    pub fn peek(&self) -> Option<&'a str> {
        self.clone().next()
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        format!("line {}: {cause}", self.line)
    }

    /// The next word, which is `what`.
    pub fn word(&mut self, what: &str) -> Result<&'a str, Fault> {
        self.next().ok_or_else(|| self.fault(format!("{what} is missing")))
    }

    pub fn number(&mut self, what: &str) -> Result<f64, Fault> {
        number(self.word(what)?).map_err(|cause| self.fault(cause))
    }

    /// A count or an index.
    pub fn whole(&mut self, what: &str) -> Result<usize, Fault> {
        let word = self.word(what)?;
        word.parse().map_err(|_| self.fault(format!("{what} must be a whole number from 0, not {}", quoted(word))))
    }

    pub fn point(&mut self) -> Result<Point, Fault> {
        Ok(Point::new(self.number("x")?, self.number("y")?, self.number("z")?))
    }

    /// The rest of the line as a name, unless there is none.
    pub fn name(self) -> Option<String> {
        Some(self.collect::<Vec<_>>().join(" ")).filter(|name| !name.is_empty())
    }
}

/// A finite number.
pub(super) fn number(word: &str) -> Result<f64, String> {
    match word.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        Ok(_) => Err(format!("{} is not a finite number", quoted(word))),
        Err(_) if word.contains(',') => {
            Err(format!("{} has a comma; write decimals with a point and part numbers with spaces", quoted(word)))
        }
        Err(_) => Err(format!("{} is not a number", quoted(word))),
    }
}

/// A file's text, made short and safe to print.
pub(super) fn quoted(text: &str) -> String {
    let start: String = text.chars().take(60).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// The first few of `items`, and how many more there are.
pub(super) fn some_of(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let first = items.by_ref().take(5).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
