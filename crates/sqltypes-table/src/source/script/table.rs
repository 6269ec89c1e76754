//! What the first reading of a script learns about a table.

use std::collections::HashMap;

use sqltypes::Result;
use sqltypes_core::bail;
use sqltypes_core::kit::DeclaredType;

use super::grammar::Declared;
use super::scanner::Found;
use crate::batch::field::Field;
use crate::table_name::TableName;

/// SQL Server's own limit, for a table with sparse columns.
const MAX_COLUMNS: usize = 30_000;

#[derive(Clone)]
pub(super) struct Table {
    pub(super) name: TableName,
    pub(super) fields: Vec<Field>,
    /// Each column's number, by its name in lower case.
    numbers: HashMap<String, usize>,
    declared: Vec<Declared>,
    /// The columns of each MERGE, which come only after its rows.
    pub(super) merges: Vec<Option<Vec<String>>>,
    /// Whether the present statement names no columns.
    is_unnamed: bool,
    /// The most values in a row of such a statement.
    unnamed_width: usize,
}

impl Table {
    pub(super) fn new(name: TableName) -> Self {
        Self {
            name,
            fields: Vec::new(),
            numbers: HashMap::new(),
            declared: Vec::new(),
            merges: Vec::new(),
            is_unnamed: false,
            unnamed_width: 0,
        }
    }

    pub(super) fn note(&mut self, found: Found) -> Result<()> {
        match found {
            Found::Create(_, columns) => {
                for Declared { name, type_name, .. } in &columns {
                    let number = self.add(name)?;
                    let (base, sizes) = type_name.split_once('(').unwrap_or((type_name, ""));
                    let sizes = sizes.split_terminator([',', ')']).map(|size| size.parse().ok());
                    let declared_type =
                        DeclaredType::named(base, &sizes.collect::<Vec<_>>(), type_name);
                    self.fields[number].declared = Some(sqltypes_core::kit::Declared {
                        name: name.clone(),
                        declared_type,
                        ..Default::default()
                    });
                }
                self.declared = columns;
            }
            Found::Insert(_, columns) => {
                self.is_unnamed = columns.is_none();
                columns.iter().flatten().try_for_each(|name| self.add(name).map(drop))?;
            }
            Found::Merge(_) => {
                self.is_unnamed = false;
                self.merges.push(None);
            }
            Found::Names(columns) => {
                columns.iter().try_for_each(|name| self.add(name).map(drop))?;
                self.merges.last_mut().into_iter().for_each(|last| *last = Some(columns.clone()));
            }
            // The first such row sets the width, so that one of another width is an error.
            Found::Row(_, width)
                if self.is_unnamed && self.declared.is_empty() && self.unnamed_width == 0 =>
            {
                (1..=width)
                    .try_for_each(|number| self.add(&format!("column{number}")).map(drop))?;
                self.unnamed_width = width;
            }
            Found::Row(..) | Found::Unreadable(..) => {}
        }
        Ok(())
    }

    fn add(&mut self, name: &str) -> Result<usize> {
        let number = *self.numbers.entry(name.to_lowercase()).or_insert(self.fields.len());
        if number == MAX_COLUMNS {
            bail!(Limit, "a table passes the limit of {MAX_COLUMNS} columns");
        }
        if number == self.fields.len() {
            self.fields.push(Field::text(name));
        }
        Ok(number)
    }

    pub(super) fn has_names(&self) -> bool {
        self.fields.len() > self.unnamed_width
    }

    /// The column of each value in a row of this width.
    pub(super) fn places(&self, names: Option<&[String]>, width: usize) -> Vec<usize> {
        let number = |name: &String| self.numbers.get(&name.to_lowercase()).copied();
        match names {
            Some(names) => names.iter().filter_map(number).collect(),
            None if self.unnamed_width > 0 => {
                (1..=self.unnamed_width).filter_map(|it| number(&format!("column{it}"))).collect()
            }
            None => self
                .declared
                .iter()
                .filter(|it| !it.is_identity || width == self.declared.len())
                .filter_map(|it| number(&it.name))
                .collect(),
        }
    }
}
