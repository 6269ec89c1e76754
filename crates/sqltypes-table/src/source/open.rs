//! Telling what an input is, and which of its tables is wanted.

use std::path::Path;

use sqltypes::{Error, Result};
use sqltypes_core::internal::excerpt;
use sqltypes_core::{bail, error};

use super::name::TableName;
use super::script::Script;
use super::{Source, text};
use crate::batch::field::find_column;
use crate::input::Input;
use crate::options::Options;

/// How much of a text tells a script from a table.
const START: usize = 256 * 1024;

/// An input whose form is known.
pub(crate) struct Opened {
    input: Input,
    form: Form,
}

enum Form {
    Text,
    Script(Script),
    #[cfg(feature = "parquet")]
    Parquet,
    #[cfg(feature = "excel")]
    Excel(Vec<TableName>),
    #[cfg(feature = "bacpac")]
    Native(Vec<sqltypes_bcp::Table>),
}

impl Opened {
    pub(crate) fn new(mut input: Input, options: &Options) -> Result<Self> {
        if let Some(Err(error)) = input.path().map(Path::metadata) {
            return Err(Error::io(error).within(format_args!("cannot read {}", input.name)));
        }
        let form = form_of(&mut input, options, true).map_err(|error| error.within(&input.name))?;
        Ok(Self { input, form })
    }

    pub(crate) fn names(&self) -> Vec<TableName> {
        match &self.form {
            Form::Script(script) => script.names(),
            #[cfg(feature = "excel")]
            Form::Excel(sheets) => sheets.clone(),
            #[cfg(feature = "bacpac")]
            Form::Native(tables) if tables.iter().all(|it| !it.name().is_empty()) => {
                tables.iter().map(super::native::name).collect()
            }
            _ => vec![TableName::plain(
                &Path::new(&self.input.name).file_stem().unwrap_or_default().to_string_lossy(),
            )],
        }
    }

    /// With `names_output`, a name that a lone table does not have is that of the output.
    pub(crate) fn chosen(&self, wanted: Option<&str>, names_output: bool) -> Result<usize> {
        let (names, input) = (self.names(), &self.input.name);
        let all = |is_it: &dyn Fn(&TableName) -> bool| -> Vec<usize> {
            (0..names.len()).filter(|&it| is_it(&names[it])).collect()
        };
        let list = |tables: &[usize]| {
            let listed: Vec<_> =
                tables.iter().take(100).map(|&it| excerpt(&names[it].to_string())).collect();
            listed.join(", ") + if tables.len() > listed.len() { ", ..." } else { "" }
        };
        let exactest = |wanted: &str| {
            [
                all(&|it| it.to_string() == wanted),
                all(&|it| it.is_spelled(wanted)),
                all(&|it| it.answers_to(wanted)),
            ]
            .into_iter()
            .find(|it| !it.is_empty())
        };
        match (
            wanted,
            &wanted.map_or_else(|| Some(all(&|_| true)), exactest).unwrap_or_default()[..],
        ) {
            (_, [only]) => Ok(*only),
            _ if names.is_empty() => bail!(Malformed, "{input} has no table"),
            _ if names.len() == 1 && names_output => Ok(0),
            (Some(wanted), []) => bail!(
                InvalidArgument,
                "{input} has no table {}; it has {}",
                excerpt(wanted),
                list(&all(&|_| true))
            ),
            (_, several) => bail!(
                InvalidArgument,
                "{input} has {} tables ({}); pick one with the option table, or give a folder as the output",
                several.len(),
                list(several)
            ),
        }
    }

    /// Fails for a request that no table has a column for.
    pub(crate) fn check_requests(&mut self, options: &Options) -> Result<()> {
        let mut unmet: Vec<_> = options.columns.iter().map(|it| &it.name).collect();
        for table in 0..self.names().len() {
            if let Some(Ok(source)) =
                (!unmet.is_empty()).then(|| self.source(table, false, &options.quiet()))
            {
                unmet.retain(|name| {
                    [name, name.split('.').next().unwrap_or(name)]
                        .iter()
                        .all(|it| find_column(&source.fields, it).is_err())
                });
            }
        }
        unmet.first().map_or(Ok(()), |name| {
            Err(error!(InvalidArgument, "no table has a column {}", excerpt(name)))
        })
    }

    /// Why it may have more tables than `names` has.
    pub(crate) fn damage(&self) -> Option<Error> {
        let Form::Script(script) = &self.form else { return None };
        Some(script.damage.clone()?.within(&self.input.name))
    }

    /// Whether its cells tell numbers from text, but its columns have no types for Arrow.
    pub(crate) fn has_typed_literals(&self) -> bool {
        matches!(self.form, Form::Script(_))
    }

    /// Makes sure that it can be read again.
    pub(crate) fn keep(&mut self) -> Result<()> {
        if self.input.path().is_none() {
            self.input.file().map_err(|error| error.within(&self.input.name))?;
        }
        Ok(())
    }

    /// `is_arrow` says that the rows will not become text.
    #[cfg_attr(not(any(feature = "bacpac", feature = "parquet")), expect(unused_variables))]
    pub(crate) fn source(
        &mut self,
        table: usize,
        is_arrow: bool,
        options: &Options,
    ) -> Result<Source> {
        let (mut names, input) = (self.names(), &mut self.input);
        let name = if names.len() > 1 {
            format!("{}, table {}", input.name, names[table])
        } else {
            input.name.clone()
        };
        let source = match &self.form {
            Form::Text => text::source(input, name, options),
            Form::Script(script) => script.source(table, input, name, options),
            #[cfg(feature = "parquet")]
            Form::Parquet => super::parquet::source(input, name, is_arrow, options),
            #[cfg(feature = "excel")]
            Form::Excel(sheets) => {
                super::excel::source(input, &sheets[table].parts[0], name, options)
            }
            #[cfg(feature = "bacpac")]
            Form::Native(tables) => {
                super::native::source(&tables[table], input, name, is_arrow, options)
            }
        };
        Ok(Source { table: names.swap_remove(table), ..source? })
    }
}

#[cfg_attr(not(feature = "compression"), expect(unused_variables))]
fn form_of(input: &mut Input, options: &Options, may_be_compressed: bool) -> Result<Form> {
    let start =
        if input.path().is_some_and(Path::is_dir) { b"PAR1".into() } else { input.peek(START)? };
    match (&start[..], &options.format_file) {
        #[cfg(feature = "compression")]
        (
            [0x1F, 0x8B, 8, ..]
            | [0x28, 0xB5, 0x2F, 0xFD, ..]
            | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..],
            _,
        ) if may_be_compressed => {
            *input = super::compressed::expanded(input, start[0] == 0x1F, options)?;
            form_of(input, options, false)
        }
        #[cfg(not(feature = "compression"))]
        ([0x1F, 0x8B, 8, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..], _) => {
            Err(super::lacks_feature("compressed input", "compression"))
        }
        #[cfg(feature = "bacpac")]
        (_, Some(path)) => Ok(Form::Native(vec![super::native::described(path, options)?])),
        #[cfg(not(feature = "bacpac"))]
        (_, Some(_)) => Err(super::lacks_feature("a native bcp file", "bacpac")),
        #[cfg(feature = "parquet")]
        ([b'P', b'A', b'R', b'1', ..], _) => Ok(Form::Parquet),
        #[cfg(not(feature = "parquet"))]
        ([b'P', b'A', b'R', b'1', ..], _) => Err(super::lacks_feature("Parquet", "parquet")),
        ([b'P', b'K', 3, 4, ..], _) => form_of_zip(input, options),
        ([0xD0, 0xCF, 0x11, 0xE0, ..], _) => bail!(
            Malformed,
            "this is an old or a protected Excel workbook; save it as .xlsx, with no password"
        ),
        _ if Script::is_start(&start, &input.name, options) => {
            Script::read(input, options).map(Form::Script)
        }
        _ => Ok(Form::Text),
    }
}

#[cfg(any(feature = "bacpac", feature = "excel"))]
fn form_of_zip(input: &mut Input, options: &Options) -> Result<Form> {
    let zip = zip::ZipArchive::new(input.file()?).map_err(|error| {
        error!(
            Malformed,
            "this zip, a BACPAC or an Excel workbook, cannot be read and may be cut short: {error}"
        )
    })?;
    match ["model.xml", "xl/workbook.xml"].map(|entry| zip.index_for_name(entry).is_some()) {
        #[cfg(feature = "bacpac")]
        [true, _] => super::native::bacpac(input, options).map(Form::Native),
        #[cfg(feature = "excel")]
        [_, true] => super::excel::sheets(input, zip, options).map(Form::Excel),
        #[cfg(not(all(feature = "bacpac", feature = "excel")))]
        entries if entries.contains(&true) => Err(super::lacks_feature(
            "this zip",
            if cfg!(feature = "excel") { "bacpac" } else { "excel" },
        )),
        _ => bail!(
            Malformed,
            "this zip archive is neither a BACPAC nor an Excel workbook (.xlsx); unpack it"
        ),
    }
}

#[cfg(not(any(feature = "bacpac", feature = "excel")))]
fn form_of_zip(_: &mut Input, _: &Options) -> Result<Form> {
    Err(super::lacks_feature("a BACPAC or an Excel workbook", "bacpac` or `excel"))
}
