//! Disjoint sets of numbers.

#[derive(Default)]
pub(crate) struct Groups(Vec<u32>);

impl Groups {
    /// Adds numbers, each in a set of its own, until there are `count`.
    pub(crate) fn grow_to(&mut self, count: usize) {
        self.0.extend(self.0.len() as u32..count as u32);
    }

    /// The number that stands for the set.
    pub(crate) fn find(&mut self, mut member: u32) -> u32 {
        let parents = &mut self.0;
        while parents[member as usize] != member {
            // Pointing each member at its grandparent keeps later searches short.
            let grandparent = parents[parents[member as usize] as usize];
            parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    pub(crate) fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }
}
