//! Compares the library with its oracle and its peers on answers, size and speed.

pub mod baseline;
pub mod checks;
#[cfg(feature = "report")]
pub mod report;
pub mod words;

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/guide.md")]
struct GuidePage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/analyses.md")]
struct AnalysesPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/automata.md")]
struct AutomataPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/editing.md")]
struct EditingPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/input.md")]
struct InputPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/quasi-suffix-tries.md")]
struct QuasiSuffixTriesPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/parameterized.md")]
struct ParameterizedPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/grids.md")]
struct GridsPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/files.md")]
struct FilesPage;
