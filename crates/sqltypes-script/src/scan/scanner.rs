//! The scan's loop, which takes one statement after another.

use sqltypes_core::Result;
use sqltypes_core::message::excerpt;

use super::effects::{self, Place};
use super::flow::{Chance, Flow};
use super::inserts::{self, LastInsert};
use super::objects::{Object, Role, Routine};
use super::session::{Batch, Session};
use super::window::{TextSource, Window};
use super::{changes, merges, sqlcmd, stray};
use crate::grammar::statements::kinds::{Block, Call, Callee, Control, ObjectStatement, Statement};
use crate::grammar::statements::routine_bodies::{BodyPart, body_part};
use crate::grammar::statements::table::{dump_statement, statement};

/// No whole script ends in one of these words.
const OPENING_WORDS: &[&str] = &["ADD", "AS", "BY", "FOR", "FROM", "TO", "WITH"];

/// Scans the text of the window to its end.
pub(super) fn run(window: &mut Window<'_>, session: &mut Session) -> Result<()> {
    Scanner { window, session, last_insert: None, has_seen_setvar: false }.run()
}

struct Scanner<'s, 'r> {
    window: &'s mut Window<'r>,
    session: &'s mut Session,
    last_insert: Option<LastInsert>,
    has_seen_setvar: bool,
}

impl Scanner<'_, '_> {
    fn run(mut self) -> Result<()> {
        loop {
            self.window.slide();
            self.window.skip_gap()?;
            if self.window.rest().is_empty() {
                break;
            }
            let start = self.window.at;
            let found = match self.window.take(dump_statement)? {
                None => self.window.take(statement)?,
                found => found,
            };
            match found {
                Some((_, Statement::Empty)) => {}
                Some((_, Statement::EndOfBatch(count))) => self.end_batch(count, start)?,
                Some((_, Statement::Insert)) => {
                    self.session.batch.flow.start_statement();
                    inserts::insert(self.window, self.session, &mut self.last_insert, start)?;
                    self.session.batch.flow.end_statement();
                }
                found => {
                    // Any other statement may change what a name means.
                    self.last_insert = None;
                    self.session.batch.has_other_statements = true;
                    self.other_statement(found, start)?;
                }
            }
        }
        self.session.batch.flow.start_statement();
        if self.session.batch.flow.is_open() {
            return Err(self.window.cut_short(self.window.at));
        }
        Ok(())
    }

    #[inline]
    fn end_batch(&mut self, count: u64, start: usize) -> Result<()> {
        effects::end_batch(self.session, count, || self.window.line_at(start))
            .map_err(|error| self.window.placed(error, start))
    }

    fn other_statement(
        &mut self,
        found: Option<(&'static str, Statement)>,
        start: usize,
    ) -> Result<()> {
        let continues_last = matches!(
            found,
            Some((_, Statement::Control(Control::Else | Control::Begin(Block::Catch))))
        );
        if !continues_last {
            self.session.batch.flow.start_statement();
        }
        let Some((words, found)) = found else {
            stray::report(self.window, self.session)?;
            self.session.batch.flow.end_statement();
            return Ok(());
        };
        self.check_text(&found, start)?;
        let line = self.window.line_at(start);
        match found {
            Statement::Merge => merges::merge(self.window, self.session, start)?,
            Statement::SetVariable(..) => return self.replace_variables(start, line),
            Statement::Object(ObjectStatement::Routine { kind, name, trigger }) => {
                let routine = Routine { trigger, ..self.routine_body()? };
                effects::add_routine(
                    self.session,
                    Object { kind, name, role: Role::Routine(routine) },
                );
            }
            Statement::Call(Call { callee: Callee::Text(text), outputs }) => {
                self.scan_executed(&text, line)?;
                effects::end_call(self.session, &outputs);
            }
            other => {
                let text = &self.window.text()[start..self.window.at];
                return effects::apply(self.session, other, Place { words, line, text });
            }
        }
        self.session.batch.flow.end_statement();
        Ok(())
    }

    /// What holds for the text of any statement but an INSERT.
    fn check_text(&mut self, found: &Statement, start: usize) -> Result<()> {
        stray::check_brackets(self.window, start)?;
        let text = &self.window.text()[start..self.window.at];
        // The second reading finds a segment's next row by this word.
        if stray::has_word(text, "INSERT") {
            self.session.segments.close();
        }
        let last_word = text.rsplit(char::is_whitespace).next().unwrap_or_default();
        let is_unfinished = matches!(found, Statement::Harmless)
            && OPENING_WORDS.iter().any(|word| word.eq_ignore_ascii_case(last_word));
        if is_unfinished && self.window.is_used_up() {
            return Err(self.window.cut_short(start));
        }
        Ok(())
    }

    fn routine_body(&mut self) -> Result<Routine> {
        self.session.segments.close();
        let mut routine = Routine::default();
        loop {
            self.window.slide();
            match self.window.take(body_part)? {
                None | Some(BodyPart::End) => return Ok(routine),
                Some(BodyPart::Inserts(table)) => routine.fills.push(table),
                Some(BodyPart::Changes(change)) => {
                    routine.changes.push(changes::target_of(&change))
                }
                Some(BodyPart::Calls(procedure)) => routine.calls.push(procedure),
                Some(BodyPart::RunsText) => routine.runs_text = true,
                Some(BodyPart::Other) => {}
            }
        }
    }

    /// Scans the text as a batch of its own, whose USE and SET do not last. Each level doubles the quotes
    /// inside it, so no script nests deeply.
    fn scan_executed(&mut self, text: &str, line: u64) -> Result<()> {
        let session = &mut *self.session;
        session.rely_on_guards();
        session.segments.close();
        let inner = Batch {
            flow: Flow::inside(session.course()),
            has_other_statements: true,
            ..Batch::default()
        };
        let outer = std::mem::replace(&mut session.batch, inner);
        let database = session.catalog.database.clone();
        let settings = session.settings;
        let scanned = run(&mut Window::new(TextSource::Executed(text.into()), line, 0), session);
        session.segments.close();
        session.batch = Batch { has_guard: outer.has_guard || session.batch.has_guard, ..outer };
        session.catalog.database = database;
        session.settings = settings;
        match scanned {
            // The server does not even parse text that it does not run.
            Err(_) if session.course().chance == Chance::Skipped => Ok(()),
            scanned => scanned,
        }
    }

    /// At the first `:setvar`, which is at `start`: goes on in a copy of the rest of the script, in
    /// which the variables are replaced.
    fn replace_variables(&mut self, start: usize, line: u64) -> Result<()> {
        let is_in_file = matches!(self.window.source(), TextSource::File(_));
        if std::mem::replace(&mut self.has_seen_setvar, true) || !is_in_file {
            return Ok(());
        }
        let is_whole = self.window.read_all();
        let rest = &self.window.text()[start..];
        if is_whole && !rest.contains("$(") {
            return Ok(());
        }
        let Some(replaced) = is_whole.then(|| sqlcmd::replace_variables(rest)).flatten() else {
            let text =
                "the script is too long for :setvar to be applied, so each $(name) stays as it is";
            self.session.warn(line, text);
            return Ok(());
        };
        if let Some((name, lines)) = replaced.unset {
            let name = excerpt(&format!("$({name})"));
            self.session.warn(
                line + lines,
                &format!("no :setvar gives {name} a value, so it stays as it is"),
            );
        }
        self.window.at = self.window.text().len();
        self.session.segments.close();
        run(&mut Window::new(TextSource::Executed(replaced.text.into()), line, 0), self.session)
    }
}
