//! The sweep that finds where edges cross or touch (Bentley and Ottmann).
//!
//! Two edges are neighbours on the sweep line just before they cross, so only neighbours are compared.
//! When the sweep comes to their crossing they change places, and each gets a new neighbour.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use sqltypes_core::{Result, bail};

use super::by_vertex::EdgesByVertex;
use super::graph::{Cuts, Edge, Graph};
use super::sweep_line::SweepLine;
use crate::sort;
use crate::sphere::{self, axis};
use crate::vector::Vector;

/// A few thousand edges can cross millions of times, and each crossing becomes a vertex.
const MAX_CUTS: usize = 1_000_000;
/// Cutting nearly always settles in two sweeps. If it goes on, it is going round in circles.
const MAX_SWEEPS: usize = 8;

/// How the edges of a graph lie, once they meet only at their ends.
#[derive(Default)]
pub(super) struct Layout {
    /// Each lower and upper edge that have become neighbours, in the order of the sweep. `None` is an end
    /// of the sweep line.
    pub(super) neighbours: Vec<[Option<u32>; 2]>,
    pub(super) lone_vertices: Vec<LoneVertex>,
    /// For each edge, whether the sweep goes along it in its own direction. Its left is then above it.
    pub(super) is_forward: Vec<bool>,
}

/// A vertex that has no edge.
pub(super) struct LoneVertex {
    pub(super) vertex: u32,
    pub(super) edge_below: Option<u32>,
}

/// Cuts a graph's edges until they meet only at their ends. Gives `None` if that does not settle.
pub(super) fn cut_where_edges_meet(graph: &mut Graph) -> Result<Option<Layout>> {
    for _ in 0..MAX_SWEEPS {
        let (cuts, layout) = Sweep::new(graph).run()?;
        if cuts.count() == 0 {
            return Ok(Some(layout));
        }
        graph.cut(cuts);
    }
    Ok(None)
}

/// An edge, from the end where the sweep comes onto it to the end where the sweep leaves it.
#[derive(Clone, Copy)]
struct Course {
    first: u32,
    last: u32,
    normal: Vector,
}

/// Two neighbours that cross before the sweep reaches a vertex.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Exchange {
    before_vertex: u32,
    lower: u32,
    upper: u32,
}

struct Sweep<'a> {
    graph: &'a Graph,
    courses: Vec<Course>,
    line: SweepLine,
    next_vertex: u32,
    exchanges: BinaryHeap<Reverse<Exchange>>,
    cuts: Cuts,
    layout: Layout,
}

impl<'a> Sweep<'a> {
    /// Sets the sweep at its start, with the edges that it cuts there.
    fn new(graph: &'a Graph) -> Self {
        let mut at_start = Vec::new();
        let mut courses = Vec::with_capacity(graph.edges.len());
        let mut layout = Layout::default();
        for (&Edge { from, to, .. }, edge) in graph.edges.iter().zip(0..) {
            let mut ends = [from.min(to), from.max(to)];
            if let Some(height) =
                axis::height_at_start(graph.position(ends[0]), graph.position(ends[1]))
            {
                at_start.push((height, edge));
                ends.reverse();
            }
            let [first, last] = ends;
            let normal = sphere::edge_normal(graph.position(first), graph.position(last)).unit();
            courses.push(Course { first, last, normal });
            layout.is_forward.push(first == from);
        }
        let line = SweepLine::new(courses.len() as u32);
        let mut sweep = Self {
            graph,
            courses,
            line,
            next_vertex: 0,
            exchanges: BinaryHeap::new(),
            cuts: Cuts::default(),
            layout,
        };
        sort::by(&mut at_start, |a, b| a.0.total_cmp(&b.0));
        sweep.insert(None, &at_start.into_iter().map(|(_, edge)| edge).collect::<Vec<_>>());
        sweep
    }

    fn run(mut self) -> Result<(Cuts, Layout)> {
        let count = self.graph.vertex_count();
        let mut starting =
            EdgesByVertex::new(count, self.courses.iter().map(|course| course.first));
        let mut ending = EdgesByVertex::new(count, self.courses.iter().map(|course| course.last));
        let mut arriving = Vec::new();
        let mut leaving = Vec::new();
        for vertex in 0..count {
            self.make_exchanges()?;
            self.next_vertex = vertex + 1;
            ending.take_all(vertex, &mut arriving);
            starting.take_all(vertex, &mut leaving);
            let edge_below = self.take_out(vertex, &arriving, &mut leaving);
            if arriving.is_empty() && leaving.is_empty() {
                self.layout.lone_vertices.push(LoneVertex { vertex, edge_below });
            }
            self.sort_upwards(vertex, &mut leaving);
            self.insert(edge_below, &leaving);
        }
        self.make_exchanges()?;
        Ok((self.cuts, self.layout))
    }

    /// Lets the edges that cross before the next vertex change places.
    fn make_exchanges(&mut self) -> Result<()> {
        loop {
            if self.cuts.count() > MAX_CUTS {
                bail!(
                    Limit,
                    "the shape's edges cross or touch more than the limit of {MAX_CUTS} times, so it is not mended"
                );
            }
            let next = self.exchanges.peek().map(|Reverse(exchange)| exchange);
            let Some(&Exchange { lower, upper, .. }) =
                next.filter(|it| it.before_vertex <= self.next_vertex)
            else {
                return Ok(());
            };
            self.exchanges.pop();
            // If another edge has come between them, they will be compared again when it has gone.
            if self.line.has(lower) && self.line.above(Some(lower)) == Some(upper) {
                self.cuts.crossings.push([lower, upper]);
                self.line.exchange(lower, upper);
                self.compare(self.line.below(upper), Some(upper));
                self.compare(Some(lower), self.line.above(Some(lower)));
            }
        }
    }

    /// Takes the edges that a vertex is on out of the sweep line, and gives the edge below it. Those that
    /// pass through it are added to the ones that leave it.
    fn take_out(&mut self, vertex: u32, arriving: &[u32], leaving: &mut Vec<u32>) -> Option<u32> {
        let mut below = match arriving.first() {
            Some(edge) => self.line.below(*edge),
            None => self.line.highest(|edge| self.side(edge, vertex) == Ordering::Greater),
        };
        while let Some(edge) = below.filter(|edge| self.side(*edge, vertex).is_eq()) {
            below = self.line.below(edge);
        }
        while let Some(edge) =
            self.line.above(below).filter(|edge| self.side(*edge, vertex).is_eq())
        {
            self.line.remove(edge);
            if self.courses[edge as usize].last != vertex {
                self.cuts.touches.push((edge, vertex));
                leaving.push(edge);
            }
        }
        // Rounding may have left another edge between two that end here.
        for &edge in arriving {
            if self.line.has(edge) {
                let lower = self.line.below(edge);
                self.line.remove(edge);
                self.compare(lower, self.line.above(lower));
            }
        }
        below
    }

    fn sort_upwards(&self, vertex: u32, leaving: &mut [u32]) {
        let start = self.graph.position(vertex);
        let end = |edge: u32| self.graph.position(self.courses[edge as usize].last);
        sort::by(leaving, |&a, &b| sphere::exact_side(start, end(b), end(a)));
    }

    /// Puts edges, from the lowest up, above another one.
    fn insert(&mut self, mut lower: Option<u32>, edges: &[u32]) {
        for &edge in edges {
            self.line.insert_above(lower, edge);
            self.compare(lower, Some(edge));
            lower = Some(edge);
        }
        self.compare(lower, self.line.above(lower));
    }

    /// Notes that two edges have become neighbours, and when they will change places if they cross.
    fn compare(&mut self, lower: Option<u32>, upper: Option<u32>) {
        // A layout is of use only if nothing needs cutting.
        if self.cuts.count() == 0 {
            self.layout.neighbours.push([lower, upper]);
        }
        let Some((lower, upper)) =
            lower.zip(upper).filter(|&(lower, upper)| self.rises_through(lower, upper))
        else {
            return;
        };
        let courses = [lower, upper].map(|edge| self.courses[edge as usize]);
        let [one, other] =
            courses.map(|course| [course.first, course.last].map(|end| self.graph.position(end)));
        let before_vertex = self.graph.vertices_before(sphere::crossing(one, other));
        // An edge that passes the sweep's start is met twice, and the second time it lasts to the end.
        let is_met_again = courses.map(|course| course.last < self.next_vertex);
        let ends_here =
            courses.iter().map(|course| course.last).filter(|last| *last >= self.next_vertex);
        let has_crossed =
            is_met_again == [true; 2] && before_vertex <= courses[0].last.min(courses[1].last);
        if !has_crossed {
            let before_vertex = ends_here.fold(before_vertex, u32::min);
            self.exchanges.push(Reverse(Exchange { before_vertex, lower, upper }));
        }
    }

    /// Whether one edge starts below the other and ends above it, crossing it on the way.
    fn rises_through(&self, lower: u32, upper: u32) -> bool {
        let [low, high] = [lower, upper].map(|edge| self.courses[edge as usize]);
        self.side(upper, low.last).is_gt()
            && self.side(lower, high.last).is_lt()
            && self.side(upper, low.first).is_lt()
            && self.side(lower, high.first).is_gt()
    }

    /// `Greater` if the vertex is above the edge, and `Equal` if it is on it, within the tolerance.
    #[inline]
    fn side(&self, edge: u32, vertex: u32) -> Ordering {
        let Course { first, last, normal } = self.courses[edge as usize];
        if vertex == first || vertex == last {
            return Ordering::Equal;
        }
        let position = self.graph.position(vertex);
        sphere::clear_side(normal, position, self.graph.tolerance).unwrap_or_else(|| {
            let ends = [first, last].map(|end| self.graph.position(end));
            if sphere::is_between(normal, ends, position) {
                Ordering::Equal
            } else {
                sphere::exact_side(ends[0], ends[1], position)
            }
        })
    }
}
