//! Read-only walks over the tables, shared by the builders and the queries.

mod batching;
mod children;
mod descent;
pub(crate) mod fold;
mod form;
mod hint;
mod hints;
mod kernel;
mod leaves;
mod matching;
mod queues;
mod sweep;
mod walk;

pub(crate) use crate::ids::Anchor;
pub(crate) use batching::Batching;
pub(crate) use children::ChildNodes;
pub(crate) use descent::{find_loci, find_locus};
pub(crate) use hint::{Hint, Stop};
pub(crate) use hints::Search;
pub(crate) use leaves::{LeafSteps, first_leaf};
pub(crate) use matching::Matcher;
pub(crate) use walk::{Point, Suffix};
