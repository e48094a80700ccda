//! `mccreight dot`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use mccreight::input::Index;
use mccreight::navigate::Visit;
use mccreight::{Navigate, NodeId, Symbol};

use crate::frame::{Failure, Output, Result, SourceOptions, escape, with_index};

/// A larger picture could not be read, and Graphviz would take minutes to lay it out.
const MAX_STEPS: usize = 2000;
const MAX_LABEL_SYMBOLS: usize = 32;

/// Draw a small tree for Graphviz, with step numbers and suffix links
#[derive(Args)]
pub struct Dot {
    #[arg(value_name = "SOURCE", required = true, help = super::SOURCES)]
    sources: Vec<PathBuf>,
    /// Draw the tree as it is after step K, which inserts the suffix at position K (from 0)
    #[arg(long, value_name = "K")]
    step: Option<usize>,
    #[command(flatten)]
    source: SourceOptions,
}

impl Dot {
    pub fn run(self, output: &mut Output) -> Result {
        let limit = |size: mccreight::input::Size| self.check(size.symbols + size.documents);
        with_index!(self.source.load_within(&self.sources, limit)?, |index| self
            .draw(&index, output))
    }

    /// How many of `steps` steps are drawn.
    fn drawn(&self, steps: usize) -> usize {
        self.step.map_or(steps, |step| steps.min(step.saturating_add(1)))
    }

    fn check(&self, steps: usize) -> Result {
        if self.drawn(steps) <= MAX_STEPS {
            return Ok(());
        }
        let hint = "draw a shorter text, or the first steps with --step";
        Err(Failure::new(format!("the tree has over {MAX_STEPS} leaves, too many to draw; {hint}")))
    }

    fn draw<S: Symbol>(&self, index: &Index<S>, output: &mut Output) -> Result {
        let (tree, steps) = (index.tree(), index.tree().step_count());
        self.check(steps)?;
        if let Some(step) = self.step.filter(|&step| step > steps) {
            let problem = format!("--step is {step}, but there are {steps} steps, counted from 0");
            return Err(Failure::new(problem));
        }
        let picture = Picture { index, drawn: self.drawn(steps) };
        let mut arcs = picture.arcs();
        // Siblings are drawn in the order of their labels.
        arcs.sort_by_cached_key(|&(parent, child)| {
            (
                tree.number(parent),
                index.decode(tree.label(parent, child).take(1)),
                tree.number(child),
            )
        });

        writeln!(output, "digraph suffix_tree {{")?;
        writeln!(output, "  rankdir=LR; ordering=out; nodesep=0.15;")?;
        writeln!(output, "  node [fontname=monospace, shape=circle, width=0.3, margin=0.02];")?;
        writeln!(output, "  edge [fontname=monospace, arrowsize=0.6];")?;
        writeln!(output, "  0;")?;
        for &(parent, child) in &arcs {
            picture.write_arc(parent, child, output)?;
        }
        for &(_, node) in arcs.iter().filter(|_| tree.has_suffix_links()) {
            picture.write_link(node, output)?;
        }
        Ok(writeln!(output, "}}")?)
    }
}

/// The tree after its first `drawn` steps. Nodes are named by step and never move, so that is the
/// finished tree without the later nodes.
struct Picture<'a, S: Symbol> {
    index: &'a Index<S>,
    drawn: usize,
}

impl<S: Symbol> Picture<'_, S> {
    fn step(&self, node: NodeId) -> usize {
        let tree = self.index.tree();
        tree.number(node).saturating_sub(if node.is_leaf() { tree.step_count() } else { 0 })
    }

    fn arcs(&self) -> Vec<(NodeId, NodeId)> {
        let (mut arcs, mut above) = (Vec::new(), Vec::new());
        for visit in self.index.tree().traverse(NodeId::ROOT) {
            match visit {
                Visit::Enter(node) | Visit::Leaf(node) if self.step(node) < self.drawn => {
                    arcs.extend(above.last().map(|&parent| (parent, node)));
                    above.extend((!node.is_leaf()).then_some(node));
                }
                Visit::Leave(node) if self.step(node) < self.drawn => drop(above.pop()),
                _ => {}
            }
        }
        arcs
    }

    fn write_arc(&self, parent: NodeId, child: NodeId, output: &mut Output) -> Result {
        let tree = self.index.tree();
        let (from, to) = (tree.number(parent), tree.number(child));
        let shown = self.index.decode(tree.label(parent, child).take(MAX_LABEL_SYMBOLS));
        let cut = if tree.arc_len(parent, child) > MAX_LABEL_SYMBOLS { "…" } else { "" };
        let end_mark = if child.is_leaf() { "⊣" } else { "" };
        if child.is_leaf() {
            let step = self.step(child);
            writeln!(output, "  {to} [shape=box, height=0.25, label=\"{step}\"];")?;
        }
        let label = escape::dot(&shown);
        Ok(writeln!(output, "  {from} -> {to} [label=\"{label}{cut}{end_mark}\"];")?)
    }

    fn write_link(&self, node: NodeId, output: &mut Output) -> Result {
        let tree = self.index.tree();
        // A node gets its link in the step after its own.
        if let Some(link) = tree.suffix_link(node)?.filter(|_| self.step(node) + 1 < self.drawn) {
            let (from, to) = (tree.number(node), tree.number(link));
            writeln!(output, "  {from} -> {to} [style=dashed, color=gray50, constraint=false];")?;
        }
        Ok(())
    }
}
