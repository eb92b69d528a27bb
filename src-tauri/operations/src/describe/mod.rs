//! Change sets in words: a sentence for each change, a summary of the whole, and its effect on
//! access.

mod effect;
mod lines;

pub use effect::{Effect, EffectLine};
pub use lines::{ChangeDescriber, FieldLine, Line, name_of};
