//! Whole rows that have been measured and not yet decoded, so that another thread can do that.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use sqltypes_core::Result;
use sqltypes_core::kit::parse::Fault;
use sqltypes_core::rows::{ColumnReader, Lent};
use sqltypes_core::text::TextRoom;

use crate::field::{Field, Storage};
use crate::grammar;
use crate::{Table, Type, Value};

/// Some whole rows of a table.
pub struct Chunk {
    pub(crate) table: Arc<Table>,
    /// The rows' bytes.
    pub bytes: Vec<u8>,
    /// Where each row starts in those.
    pub(crate) starts: Vec<usize>,
    /// The rows' numbers, from 1.
    pub rows: Range<u64>,
    /// How many bytes all of the table's rows take, if that is known.
    pub table_size: Option<u64>,
}

/// Goes through a chunk one field at a time, in all of its rows.
struct Fields<'a> {
    chunk: &'a Chunk,
    /// The rest of each row.
    unread: Vec<&'a [u8]>,
    /// The place of the field that comes next in each.
    next: usize,
}

impl Chunk {
    /// The chunk's cells. A field that is no value of its type is an error of the kind `Malformed` or
    /// `OutOfRange`. Text that does not decode is only a bad cell, since its row is whole all the same.
    pub fn columns(&self) -> impl ColumnReader {
        self.fields()
    }

    fn fields(&self) -> Fields<'_> {
        Fields {
            chunk: self,
            unread: self.starts.iter().map(|start| &self.bytes[*start..]).collect(),
            next: 0,
        }
    }

    /// The base type of each sql_variant that is not NULL, as T-SQL, by its row and its column.
    pub fn variant_types(&self) -> HashMap<(usize, usize), String> {
        let mut types = HashMap::new();
        let mut fields = self.fields();
        // Any fault is reported when the cells are read.
        while let Ok(Some(column)) = fields.next_column() {
            let is_variant = self.table.definition.columns[column].column_type() == Type::Variant;
            let mut row = 0;
            let _ = fields.take(|bytes| {
                let name = bytes.filter(|_| is_variant).and_then(grammar::variant_type);
                types.extend(name.map(|name| ((row, column), name)));
                row += 1;
                Ok(())
            });
        }
        types
    }
}

impl<'a> Fields<'a> {
    fn field(&self) -> Option<&'a Field> {
        self.chunk.table.fields.get(self.next)
    }

    /// Passes the bytes of the next field in each row, or `None` for NULL.
    #[inline(always)]
    fn take(&mut self, mut visit: impl FnMut(Option<&[u8]>) -> Result<()>) -> Result<()> {
        let Some(field) = self.field() else { return Ok(()) };
        self.next += 1;
        for (input, row) in self.unread.iter_mut().zip(self.chunk.rows.start..) {
            let placed = |error| self.chunk.table.placed(error, row, field);
            let framed;
            (*input, framed) = grammar::framed(input, field)
                .map_err(|fault| placed(Fault::in_bytes(fault, input)))?;
            visit(framed.bytes().as_deref()).map_err(placed)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn visit_native(&mut self, of: Type, mut visit: impl FnMut(Lent<'_>)) -> Result<()> {
        self.take(
            #[inline(always)]
            |bytes| {
                match bytes {
                    Some(bytes) => visit(Lent::Value(&grammar::native(bytes, of)?)),
                    None => visit(Lent::Value(&Value::Null)),
                }
                Ok(())
            },
        )
    }
}

impl ColumnReader for Fields<'_> {
    fn next_column(&mut self) -> Result<Option<usize>> {
        while self.field().is_some_and(|field| field.column.is_none()) {
            self.take(|_| Ok(()))?;
        }
        Ok(self.field().and_then(|field| field.column))
    }

    fn visit(&mut self, mut visit: impl FnMut(Lent<'_>)) -> Result<()> {
        let table = &self.chunk.table;
        let Some((field, column)) = self.field().and_then(|field| Some((field, field.column?)))
        else {
            return Ok(());
        };
        let mut room = TextRoom::default();
        // Naming the commonest types here lets the compiler make a tight loop for each.
        match (field.storage, table.definition.columns[column].column_type()) {
            (Storage::Native, Type::Int) => self.visit_native(Type::Int, visit),
            (Storage::Native, Type::DateTime) => self.visit_native(Type::DateTime, visit),
            (Storage::Native, Type::Uuid) => self.visit_native(Type::Uuid, visit),
            (Storage::Native, Type::Binary | Type::Geography | Type::Geometry) => {
                self.visit_native(Type::Binary, visit)
            }
            (Storage::Utf16, Type::Text) if field.prefix > 0 => self.take(
                #[inline(always)]
                |bytes| {
                    visit(bytes.map_or(Lent::Value(&Value::Null), Lent::Utf16));
                    Ok(())
                },
            ),
            _ => self.take(|bytes| table.visit_field(bytes, field, column, &mut room, &mut visit)),
        }
    }
}
