//! Read-only walks over the tables, shared by the builders and the queries.

mod children;
mod descent;
pub(crate) mod fold;
mod hint;
mod kernel;
mod leaves;
mod matching;
mod queues;
mod walk;

pub(crate) use crate::ids::Anchor;
pub(crate) use children::ChildNodes;
pub(crate) use descent::{find_loci, find_locus};
pub(crate) use hint::{Hint, Stop};
pub(crate) use kernel::{Batching, Search};
pub(crate) use leaves::{LeafSteps, first_leaf};
pub(crate) use matching::Matcher;
pub(crate) use walk::{Point, Suffix};
