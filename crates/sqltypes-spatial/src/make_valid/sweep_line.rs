//! The edges that the sweep cuts, from the lowest up.
//!
//! The order is by place and not by key, and rounding may disturb it. So an edge must be found by its
//! number, whatever the order says, and no standard collection does both. This is a skip list: every node
//! is linked to its neighbours on the lowest level, and a quarter of each level's nodes also to theirs on
//! the next, which lets a search skip ahead.

const LEVELS: usize = 12;

#[derive(Clone, Copy)]
struct Links {
    below: u32,
    above: u32,
}

pub(super) struct SweepLine {
    /// Each edge has a node of its own, which it exchanges when it changes places with another.
    node_of: Vec<u32>,
    edge_in: Vec<u32>,
    is_cut: Vec<bool>,
    /// Where each node's links start. It has one pair for each of its levels.
    first_links: Vec<u32>,
    links: Vec<Links>,
    /// The node that has no edge, and closes each level into a circle.
    end: u32,
}

/// The height only has to look random, and multiplying by the golden ratio does that.
fn height_of(node: u32) -> usize {
    let scattered = (node + 1).wrapping_mul(0x9E37_79B9);
    LEVELS.min(1 + scattered.leading_zeros() as usize / 2)
}

impl SweepLine {
    pub(super) fn new(edge_count: u32) -> Self {
        let mut first_links = vec![0];
        let mut link_count = 0;
        for height in (0..edge_count).map(height_of).chain([LEVELS]) {
            link_count += height;
            first_links.push(link_count as u32);
        }
        Self {
            node_of: (0..edge_count).collect(),
            edge_in: (0..edge_count).collect(),
            is_cut: vec![false; edge_count as usize],
            first_links,
            links: vec![Links { below: edge_count, above: edge_count }; link_count],
            end: edge_count,
        }
    }

    pub(super) fn has(&self, edge: u32) -> bool {
        self.is_cut[edge as usize]
    }

    pub(super) fn below(&self, edge: u32) -> Option<u32> {
        self.edge(self.links(self.node(Some(edge)), 0).below)
    }

    /// The edge above another, or else the lowest.
    pub(super) fn above(&self, edge: Option<u32>) -> Option<u32> {
        self.edge(self.links(self.node(edge), 0).above)
    }

    /// The highest of the edges that are low, all of which must come before the others.
    pub(super) fn highest(&self, is_low: impl Fn(u32) -> bool) -> Option<u32> {
        let mut node = self.end;
        for level in (0..LEVELS).rev() {
            while self.edge(self.links(node, level).above).is_some_and(&is_low) {
                node = self.links(node, level).above;
            }
        }
        self.edge(node)
    }

    /// Puts an edge right above another, or else below all.
    pub(super) fn insert_above(&mut self, lower: Option<u32>, edge: u32) {
        let node = self.node(Some(edge));
        let mut below = self.node(lower);
        for level in 0..self.height(node) {
            while self.height(below) <= level {
                below = self.links(below, level - 1).below;
            }
            let above = self.links(below, level).above;
            self.link(below, node, level);
            self.link(node, above, level);
        }
        self.is_cut[edge as usize] = true;
    }

    pub(super) fn remove(&mut self, edge: u32) {
        let node = self.node(Some(edge));
        for level in 0..self.height(node) {
            let Links { below, above } = self.links(node, level);
            self.link(below, above, level);
        }
        self.is_cut[edge as usize] = false;
    }

    pub(super) fn exchange(&mut self, one: u32, other: u32) {
        self.edge_in
            .swap(self.node_of[one as usize] as usize, self.node_of[other as usize] as usize);
        self.node_of.swap(one as usize, other as usize);
    }

    fn node(&self, edge: Option<u32>) -> u32 {
        edge.map_or(self.end, |edge| self.node_of[edge as usize])
    }

    fn edge(&self, node: u32) -> Option<u32> {
        self.edge_in.get(node as usize).copied()
    }

    fn height(&self, node: u32) -> usize {
        (self.first_links[node as usize + 1] - self.first_links[node as usize]) as usize
    }

    fn links(&self, node: u32, level: usize) -> Links {
        self.links[self.first_links[node as usize] as usize + level]
    }

    fn link(&mut self, below: u32, above: u32, level: usize) {
        self.links[self.first_links[below as usize] as usize + level].above = above;
        self.links[self.first_links[above as usize] as usize + level].below = below;
    }
}
