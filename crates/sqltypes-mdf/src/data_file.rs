//! A database's pages in its own files.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

use sqltypes_core::message::hint;
use sqltypes_core::{Error, Result, bail, error};

use crate::allocation::FreeSpace;
use crate::boot::Boot;
use crate::catalog::read_catalog;
use crate::database::Database;
use crate::page::{Lsn, PAGE_SIZE, PageId, header, kind, parse};
use crate::pager::{PageSource, Pager, ReadSeek, read_at};
use crate::warning::{Warning, WarningKind};

/// The fields of a page's header that are read without the rest of it end here.
const HEADER_FIELDS: usize = 64;

/// A data file (`.mdf`) that is to be opened, with any secondary ones (`.ndf`).
///
/// ```no_run
/// use std::fs::File;
///
/// let files = sqltypes_mdf::DataFile::new(File::open("Shop.mdf")?).with(File::open("Shop_2.ndf")?);
/// println!("{} tables", files.open()?.tables().len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct DataFile {
    files: Vec<Box<dyn ReadSeek>>,
    allows_inconsistent: bool,
}

impl DataFile {
    /// Takes one of the database's data files.
    pub fn new(file: impl Read + Seek + Send + 'static) -> Self {
        Self { files: vec![Box::new(file)], allows_inconsistent: false }
    }

    /// Adds another data file of the same database. The tables in a file that is left out cannot be read.
    #[must_use]
    pub fn with(mut self, file: impl Read + Seek + Send + 'static) -> Self {
        self.files.push(Box::new(file));
        self
    }

    /// Whether a file that was copied while in use is read all the same, with a warning. It may then lack
    /// committed rows, and have others that were never committed.
    #[must_use]
    pub fn allow_inconsistent(self, allows_inconsistent: bool) -> Self {
        Self { allows_inconsistent, ..self }
    }

    /// Reads the catalog. To tell whether the files were in use, it also reads every page's header.
    ///
    /// # Errors
    ///
    /// `Malformed` for a file that is damaged, was in use or is no data file, `Truncated` for one that is
    /// cut short or missing, `Unrepresentable` for an encrypted or too old database, and `Io`.
    pub fn open(self) -> Result<Database> {
        let files = Files::numbered(self.files)?;
        let pager = Pager::new(Box::new(files.clone()));
        let boot = Boot::read(&pager)?;
        let newer_page = files.first_page_after(boot.checkpoint, &pager)?;
        let cause = newer_page.map(|id| {
            format!("the data file was copied while in use, since {id} is newer than its last checkpoint")
        });
        if let Some(cause) = cause.as_ref().filter(|_| !self.allows_inconsistent) {
            return Err(error!(
                Malformed,
                "{cause}; attach it to a server with its .ldf, or copy it again once it is detached"
            )
            .with_hint(hint("{} reads it as it is", "allow_inconsistent")));
        }
        let mut database = read_catalog(&pager, &boot)?;
        if let Some(cause) = cause {
            let text =
                format!("{cause}; any table may lack rows, or have some that were never committed");
            database.add_warning(Warning::new(WarningKind::Inconsistent, text));
        }
        Ok(database)
    }
}

impl fmt::Debug for DataFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DataFile").field("files", &self.files.len()).finish_non_exhaustive()
    }
}

/// The files by their numbers in the database.
#[derive(Clone)]
struct Files {
    opened: Arc<Mutex<BTreeMap<u16, Box<dyn ReadSeek>>>>,
    /// Each file's number, and how many whole pages it has.
    sizes: Vec<(u16, u32)>,
}

impl Files {
    fn numbered(files: Vec<Box<dyn ReadSeek>>) -> Result<Self> {
        let mut opened = BTreeMap::new();
        let mut sizes = Vec::new();
        for mut file in files {
            let mut start = [0; HEADER_FIELDS];
            read_at(&mut file, 0, &mut start)?;
            let header = parse(&start, header)?;
            let Some(id) =
                header.id.filter(|_| (header.version, header.kind) == (1, kind::FILE_HEADER))
            else {
                bail!(
                    Malformed,
                    "expected a SQL Server data file, which starts with its header page"
                );
            };
            let pages = file.seek(SeekFrom::End(0)).map_err(Error::io)? / PAGE_SIZE as u64;
            sizes.push((id.file, u32::try_from(pages).unwrap_or(u32::MAX)));
            if opened.insert(id.file, file).is_some() {
                bail!(InvalidArgument, "two of the files are file {} of their database", id.file);
            }
        }
        if !opened.contains_key(&1) {
            return Err(error!(Malformed, "this is a secondary data file or a log file, which has no catalog; open the database's .mdf")
                .with_hint(hint("name any .ndf beside that with {}", "with")));
        }
        Ok(Self { opened: Arc::new(Mutex::new(opened)), sizes })
    }

    fn read_start_of(&self, id: PageId, buffer: &mut [u8]) -> Result<()> {
        let Ok(mut opened) = self.opened.lock() else { bail!(Io, "an earlier read has failed") };
        let Some(file) = opened.get_mut(&id.file) else {
            return Err(error!(
                Truncated,
                "{id} is in the database's file {}, which was not given", id.file
            )
            .with_hint(hint("name that .ndf with {}", "with")));
        };
        read_at(file, u64::from(id.page) * PAGE_SIZE as u64, buffer)
            .map_err(|error| error.within(id))
    }

    /// The first allocated page that has changed since this checkpoint.
    fn first_page_after(&self, checkpoint: Lsn, pager: &Pager) -> Result<Option<PageId>> {
        let mut free_space = FreeSpace::new();
        let mut start = [0; HEADER_FIELDS];
        for &(file, pages) in &self.sizes {
            for first in (0..pages).step_by(8) {
                let allocated = free_space
                    .allocated_in_extent(pager, PageId { file, page: first })
                    .map_err(|error| match file {
                        1 => error,
                        _ => {
                            error.explained("a log file (.ldf) is no data file, and is not needed")
                        }
                    })?;
                for page in (first..pages.min(first.saturating_add(8)))
                    .filter(|page| allocated >> (page % 8) & 1 == 1)
                {
                    let id = PageId { file, page };
                    self.read_start_of(id, &mut start)?;
                    let header = parse(&start, header)?;
                    if header.id == Some(id) && header.lsn > checkpoint {
                        return Ok(Some(id));
                    }
                }
            }
        }
        Ok(None)
    }
}

impl PageSource for Files {
    fn read(&mut self, id: PageId, buffer: &mut [u8; PAGE_SIZE]) -> Result<()> {
        self.read_start_of(id, buffer)
    }
}
