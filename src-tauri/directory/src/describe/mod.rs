//! Change sets in words: a sentence for each change, a summary of the whole, and its effect on
//! access.

mod deeds;
mod effect;
mod lines;

pub use deeds::{Deed, Tally, tally};
pub use effect::{Effect, EffectLine};
pub use lines::{FieldLine, Line, Narrator, name_of};
