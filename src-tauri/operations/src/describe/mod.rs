//! Change sets in words: a sentence for each change, a summary of the whole, and its effect on
//! access.

mod clause;
mod describer;
mod effect;
mod lines;
mod summary;

pub use describer::{ChangeDescriber, name_of};
pub use effect::{Effect, EffectLine};
pub use lines::{FieldLine, Line};
