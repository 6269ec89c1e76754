//! Values that are stored in pieces outside their row.

use super::pages::{Id, Page, Pages, pointer};
use super::{u16_bytes, with_fields};

const PIECE_SIZE: usize = 8040;
/// A root has this many links at most, and a larger value needs inner nodes.
const LINKS_OF_A_ROOT: usize = 5;

/// A piece's page, and how many bytes of the value are under it.
type Link = (Id, usize);

/// The large values of one partition.
pub(super) struct LargeValues<'a> {
    pub(super) pages: &'a mut Pages,
    pub(super) owned: Vec<Id>,
}

/// Links with sizes of `width` bytes, each of which counts all before it too.
fn links(links: &[Link], width: usize) -> Vec<u8> {
    let mut size_so_far = 0;
    let link = |(page, size): &Link| {
        size_so_far += *size as u64;
        [&size_so_far.to_le_bytes()[..width], &pointer(*page), &[0, 0]].concat()
    };
    links.iter().flat_map(link).collect()
}

impl LargeValues<'_> {
    fn new_id(&self) -> u64 {
        (self.pages.all.len() as u64 + 1) << 16
    }

    fn add_piece(&mut self, id: u64, kind: u16, body: &[u8]) -> Id {
        let length = u16_bytes(14 + body.len());
        let record = with_fields(
            14,
            &[
                (0, &[8]),
                (2, &length),
                (4, &id.to_le_bytes()),
                (12, &kind.to_le_bytes()),
                (14, body),
            ],
        );
        let page = self.pages.add(Page::new(3, &[record]));
        self.owned.push(page);
        page
    }

    /// Stores the data, and gives the links that its root needs.
    fn add_tree(&mut self, id: u64, value: &[u8]) -> Vec<Link> {
        let leaves: Vec<Link> = value
            .chunks(PIECE_SIZE)
            .map(|data| (self.add_piece(id, 3, data), data.len()))
            .collect();
        if leaves.len() <= LINKS_OF_A_ROOT {
            return leaves;
        }
        let node = |below: &[Link]| {
            let body = with_fields(6, &[(2, &u16_bytes(below.len())), (6, &links(below, 8))]);
            (self.add_piece(id, 2, &body), below.iter().map(|link| link.1).sum())
        };
        leaves.chunks(leaves.len().div_ceil(LINKS_OF_A_ROOT)).map(node).collect()
    }

    /// Stores a value, and gives the root that its row holds.
    pub(super) fn with_root_in_row(&mut self, value: &[u8]) -> Vec<u8> {
        let id = self.new_id();
        let below = self.add_tree(id, value);
        with_fields(12, &[(0, &[4]), (8, &id.to_le_bytes()[2..6]), (12, &links(&below, 4))])
    }

    /// Stores a value with its root, and gives the text pointer that its row holds.
    pub(super) fn with_text_pointer(&mut self, value: Option<&[u8]>) -> Vec<u8> {
        let id = self.new_id();
        let root = match value {
            None => self.add_piece(id, 8, &[]),
            Some(small) if small.len() <= 64 => {
                self.add_piece(id, 0, &with_fields(6, &[(0, &u16_bytes(small.len())), (6, small)]))
            }
            Some(large) => {
                let below = self.add_tree(id, large);
                self.add_piece(
                    id,
                    5,
                    &with_fields(10, &[(2, &u16_bytes(below.len())), (10, &links(&below, 4))]),
                )
            }
        };
        [&id.to_le_bytes()[..], &pointer(root), &[0, 0]].concat()
    }
}
