//! Following IF, WHILE and their blocks, only so far as to say when rows are not run exactly once.

/// What a statement is inside.
#[derive(Clone, Copy, Default)]
pub(super) struct Guards {
    pub(super) is_conditional: bool,
    pub(super) is_in_loop: bool,
    /// Whether it runs only if other rows were not inserted: after ELSE, or in a CATCH.
    pub(super) is_alternative: bool,
}

#[derive(Clone, Copy)]
enum Block {
    Statements(Guards),
    Case,
}

#[derive(Default)]
pub(super) struct Flow {
    /// Those of the present statement.
    pub(super) guards: Guards,
    /// Those of a batch that EXEC runs.
    outermost: Guards,
    blocks: Vec<Block>,
    /// Those of the next statement, after IF, ELSE or WHILE.
    pending: Option<Guards>,
    pub(super) open_parentheses: usize,
    pub(super) has_rows_since_if: bool,
}

impl Flow {
    pub(super) fn inside(outermost: Guards) -> Self {
        Self { outermost, ..Self::default() }
    }

    fn enclosing(&self) -> Guards {
        let innermost = self.blocks.iter().rev().find_map(|block| match block {
            Block::Statements(guards) => Some(*guards),
            Block::Case => None,
        });
        innermost.unwrap_or(self.outermost)
    }

    pub(super) fn is_in_block(&self) -> bool {
        !self.blocks.is_empty()
    }

    /// Notes a word that may start a statement.
    #[inline]
    pub(super) fn start_statement(&mut self, word: &str) {
        match word {
            "END" => drop(self.blocks.pop()),
            _ if self.open_parentheses > 0 || matches!(self.blocks.last(), Some(Block::Case)) => {}
            "ELSE" => {
                let enclosing = self.enclosing();
                let is_alternative = enclosing.is_alternative || self.has_rows_since_if;
                self.pending = Some(Guards { is_conditional: true, is_alternative, ..enclosing });
            }
            _ => {
                self.guards = self.pending.take().unwrap_or_else(|| self.enclosing());
                if word == "IF" {
                    self.pending = Some(Guards { is_conditional: true, ..self.guards });
                    self.has_rows_since_if = false;
                } else if word == "WHILE" {
                    self.pending = Some(Guards { is_in_loop: true, ..self.guards });
                }
            }
        }
    }

    pub(super) fn begin_block(&mut self, is_catch: bool) {
        let Guards { is_conditional, is_in_loop, is_alternative } = self.guards;
        let guards = Guards {
            is_conditional: is_conditional || is_catch,
            is_in_loop,
            is_alternative: is_alternative || is_catch,
        };
        self.blocks.push(Block::Statements(guards));
    }

    pub(super) fn begin_case(&mut self) {
        self.blocks.push(Block::Case);
    }
}
