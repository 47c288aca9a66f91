//! What the app tells the user in passing.

use std::{collections::VecDeque, time::Instant};

use bevy::prelude::*;

/// One line for the user.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Notice {
    /// What it says.
    pub text: String,
    /// Whether something did not go as asked.
    pub is_warning: bool,
    /// When it was last said.
    pub at: Instant,
}

/// The latest notices.
#[derive(Resource, Debug, Default)]
pub struct Notices(VecDeque<Notice>, u64);

impl Notices {
    const KEPT: usize = 50;

    /// Says that something was done.
    pub fn tell(&mut self, text: impl ToString) {
        self.add(text.to_string(), false);
    }

    /// Says that something was not done, and why.
    pub fn warn(&mut self, text: impl ToString) {
        self.add(text.to_string(), true);
    }

    /// The notices, oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Notice> {
        self.0.iter()
    }

    /// How many have been said, repeats too.
    pub fn count(&self) -> u64 {
        self.1
    }

    fn add(&mut self, text: String, is_warning: bool) {
        self.1 += 1;
        self.0.retain(|earlier| earlier.text != text);
        if self.0.len() == Self::KEPT {
            self.0.pop_front();
        }
        self.0.push_back(Notice { text, is_warning, at: Instant::now() });
    }
}

/// `text` with a capital first letter, as the window shows it.
pub fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
