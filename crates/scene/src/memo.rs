//! Remembers a stage's last result, so that an unchanged input costs a comparison.

use std::borrow::Cow;

/// The last input of a stage, and what it gave.
#[derive(Debug)]
pub(crate) struct Memo<Input, Output>(Option<(Input, Output)>);

impl<Input, Output> Default for Memo<Input, Output> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Input: PartialEq + Clone, Output: Clone> Memo<Input, Output> {
    /// The output for `input`, from `stage` only if the input differs from the last.
    pub fn get(&mut self, input: Cow<Input>, stage: impl FnOnce(&Input) -> Output) -> Output {
        match &self.0 {
            Some((last, output)) if *last == *input => output.clone(),
            _ => {
                let output = stage(&input);
                self.0.insert((input.into_owned(), output)).1.clone()
            }
        }
    }
}
