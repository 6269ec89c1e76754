//! An input whose form is known, and the way to each of its tables.

use std::path::Path;
use std::sync::Arc;

use sqltypes::{Error, Result};

use super::choose::Choices;
use super::recognize::{FileKind, refuse_known_file};
use super::{Opening, Source, script, text};
use crate::input::Input;
use crate::needs::Reading;
use crate::options::Options;
use crate::schema::TableFacts;
use crate::table_name::TableName;

/// How many bytes tell a script from a table in text.
const START: usize = 256 * 1024;

pub(crate) struct Opened {
    input: Input,
    content: Content,
    choices: Choices,
}

/// An input's form, with what has been read of it in order to list its tables.
enum Content {
    Text {
        may_be_json: bool,
    },
    Script(sqltypes_script::Script),
    #[cfg(feature = "parquet")]
    Parquet,
    #[cfg(feature = "geopackage")]
    GeoPackage(super::geopackage::Layers),
    #[cfg(feature = "excel")]
    Workbook(Box<super::excel::Workbook>),
    #[cfg(feature = "bacpac")]
    Bacpac(sqltypes_bcp::Bacpac),
    /// The one table that a format file describes.
    #[cfg(feature = "bacpac")]
    Native(Box<sqltypes_bcp::Table>),
}

/// Where the types of an input's values are stated.
#[derive(Clone, Copy)]
pub(crate) enum Types {
    /// Each column has a type, which all of its values are stored in.
    OfEveryValue,
    /// Columns may have a type, but a cell may be an expression that has none.
    Declared,
    /// At most each cell has a type, as in JSON.
    OfCells,
    /// Each column has the type that its field says, which may be text.
    OfFields,
}

impl Opened {
    pub(crate) fn new(mut input: Input, options: &Arc<Options>) -> Result<Self> {
        if let Some(Err(error)) = input.path().map(Path::metadata) {
            return Err(Error::io(error).within(format_args!("cannot read {}", input.name)));
        }
        let content =
            Content::of(&mut input, options).map_err(|error| error.within(&input.name))?;
        let choices = content.choices().unwrap_or_else(|| {
            let stem = Path::new(&input.name).file_stem().unwrap_or_default();
            Choices::all_offered(vec![TableName::plain(&stem.to_string_lossy())])
        });
        Ok(Self { input, content, choices })
    }

    /// The tables that are read without being named.
    pub(crate) fn offered(&self) -> Vec<usize> {
        self.choices.offered.clone()
    }

    /// Finds the table that is wanted. With `names_output`, a name that the only table does not
    /// have is taken to name the output.
    pub(crate) fn chosen(&self, wanted: Option<&str>, names_output: bool) -> Result<usize> {
        self.choices.choose(&self.input.name, wanted, names_output)
    }

    pub(crate) fn name(&self, table: usize) -> &TableName {
        &self.choices.names[table]
    }

    /// Why it may have more tables than were found.
    pub(crate) fn damage(&self) -> Option<Error> {
        let Content::Script(script) = &self.content else { return None };
        Some(script.damage()?.clone().within(&self.input.name))
    }

    pub(crate) fn types(&self) -> Types {
        match self.content {
            Content::Script(_) => Types::Declared,
            #[cfg(feature = "bacpac")]
            Content::Bacpac(_) | Content::Native(_) => Types::OfEveryValue,
            #[cfg(feature = "geopackage")]
            Content::GeoPackage(_) => Types::OfEveryValue,
            Content::Text { may_be_json: true } => Types::OfCells,
            _ => Types::OfFields,
        }
    }

    /// The kind and the name of each object of a database that is neither a table nor a key.
    pub(crate) fn other_objects(&self) -> Vec<(&str, &str)> {
        match &self.content {
            Content::Script(script) => script.other_objects().collect(),
            #[cfg(feature = "bacpac")]
            Content::Bacpac(bacpac) => bacpac.other_objects().collect(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn input_name(&self) -> &str {
        &self.input.name
    }

    /// Makes sure that it can be read again.
    pub(crate) fn keep(&mut self) -> Result<()> {
        self.input.keep()
    }

    pub(crate) fn source(
        &mut self,
        table: usize,
        reading: Reading,
        options: &Arc<Options>,
    ) -> Result<Source> {
        let name = self.name(table).clone();
        let place = match self.choices.names.len() {
            1 => self.input.name.clone(),
            _ => format!("{}, table {name}", self.input.name),
        };
        let facts = TableFacts { place, name, has_header: true, keys: Vec::new() };
        let opening = Opening { table: facts, reading, options: options.clone() };
        let input = &mut self.input;
        let source = match &mut self.content {
            Content::Text { .. } => text::source(input, opening),
            Content::Script(script) => script::source(&script.tables()[table], input, opening),
            #[cfg(feature = "parquet")]
            Content::Parquet => super::parquet::source(input, opening),
            #[cfg(feature = "geopackage")]
            Content::GeoPackage(geopackage) => geopackage.source(table, opening),
            #[cfg(feature = "excel")]
            Content::Workbook(workbook) => workbook.source(opening),
            #[cfg(feature = "bacpac")]
            Content::Bacpac(bacpac) => {
                super::native::source(&bacpac.tables()[table], input, opening)
            }
            #[cfg(feature = "bacpac")]
            Content::Native(table) => super::native::source(table, input, opening),
        };
        source?.adjusted(options)
    }
}

impl Content {
    /// A compressed input is replaced by what it expands to.
    fn of(input: &mut Input, options: &Arc<Options>) -> Result<Self> {
        if input.path().is_some_and(Path::is_dir) && options.format_file.is_none() {
            return Self::parquet();
        }
        let mut start = input.peek(START)?;
        if let compression @ (FileKind::Gzip | FileKind::Zstd) = FileKind::of(&start) {
            *input = expanded(input, compression, options)?;
            start = input.peek(START)?;
        }
        if let Some(format_file) = &options.format_file {
            return Self::native(format_file, options);
        }
        match FileKind::of(&start) {
            FileKind::Parquet => Self::parquet(),
            #[cfg(feature = "geopackage")]
            FileKind::Sqlite => {
                super::geopackage::Layers::read(input, options).map(Self::GeoPackage)
            }
            #[cfg(not(feature = "geopackage"))]
            FileKind::Sqlite => Err(super::lacks_feature("a GeoPackage", "geopackage")),
            FileKind::Zip => Self::of_zip(input, options),
            _ => {
                refuse_known_file(&start)?;
                if script::is_start(&start, &input.name, options) {
                    return script::read(input, options).map(Self::Script);
                }
                Ok(Self::Text { may_be_json: start.contains(&b'{') })
            }
        }
    }

    /// `None` if it is one table with no name of its own.
    fn choices(&self) -> Option<Choices> {
        match self {
            Self::Script(script) => {
                Some(Choices::all_offered(script.tables().iter().map(script::name).collect()))
            }
            #[cfg(feature = "geopackage")]
            Self::GeoPackage(geopackage) => Some(geopackage.choices()),
            #[cfg(feature = "excel")]
            Self::Workbook(workbook) => Some(workbook.choices()),
            #[cfg(feature = "bacpac")]
            Self::Bacpac(bacpac) => Some(Choices::all_offered(
                bacpac.tables().iter().map(super::native::name).collect(),
            )),
            _ => None,
        }
    }

    fn parquet() -> Result<Self> {
        #[cfg(feature = "parquet")]
        return Ok(Self::Parquet);
        #[cfg(not(feature = "parquet"))]
        Err(super::lacks_feature("Parquet", "parquet"))
    }

    #[cfg_attr(not(feature = "bacpac"), expect(unused_variables))]
    fn native(format_file: &Path, options: &Options) -> Result<Self> {
        #[cfg(feature = "bacpac")]
        return Ok(Self::Native(super::native::described(format_file, options)?.into()));
        #[cfg(not(feature = "bacpac"))]
        Err(super::lacks_feature("a native bcp file", "bacpac"))
    }

    #[cfg(any(feature = "bacpac", feature = "excel"))]
    fn of_zip(input: &mut Input, options: &Options) -> Result<Self> {
        use super::recognize::ZipKind;
        match ZipKind::of(input.file()?)? {
            #[cfg(feature = "bacpac")]
            ZipKind::Bacpac => super::native::bacpac(input, options).map(Self::Bacpac),
            #[cfg(not(feature = "bacpac"))]
            ZipKind::Bacpac => Err(super::lacks_feature("a BACPAC", "bacpac")),
            #[cfg(feature = "excel")]
            ZipKind::Workbook => {
                Ok(Self::Workbook(super::excel::Workbook::read(input, options)?.into()))
            }
            #[cfg(not(feature = "excel"))]
            ZipKind::Workbook => Err(super::lacks_feature("an Excel workbook", "excel")),
        }
    }

    #[cfg(not(any(feature = "bacpac", feature = "excel")))]
    fn of_zip(_: &mut Input, _: &Options) -> Result<Self> {
        Err(super::lacks_feature("a BACPAC or an Excel workbook", "bacpac` or `excel"))
    }
}

#[cfg(feature = "compression")]
use super::compressed::expanded;

#[cfg(not(feature = "compression"))]
fn expanded(_: &mut Input, _: FileKind, _: &Arc<Options>) -> Result<Input> {
    Err(super::lacks_feature("compressed input", "compression"))
}
