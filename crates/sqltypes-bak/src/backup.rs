//! Opening the files of a backup as a database.

use std::fmt;
use std::io::{Read, Seek};
use std::num::NonZeroU32;

use sqltypes_core::Result;
use sqltypes_mdf::{Database, ReadSeek, Warning, WarningKind, open_database};

use crate::choice::{Choice, Whole, choose, in_file};
use crate::extents::{Layer, Pages};
use crate::log::Activity;
use crate::placing::{Pass, check_stripes};
use crate::tape::Tape;
use crate::volume::Volume;

/// A backup (`.bak`) that is to be opened, with any other files that it needs.
///
/// ```no_run
/// use std::fs::File;
///
/// let backup = sqltypes_bak::Backup::new(File::open("Monday.bak")?).with(File::open("Full.bak")?);
/// println!("{} tables", backup.open()?.tables().len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Backup {
    files: Vec<Box<dyn ReadSeek>>,
    wanted: Option<NonZeroU32>,
}

impl Backup {
    /// Takes a file with one backup or more.
    pub fn new(file: impl Read + Seek + Send + 'static) -> Self {
        Self { files: vec![Box::new(file)], wanted: None }
    }

    /// Adds another file of a striped set, the full backup that a differential builds on, or a
    /// differential on a full one.
    #[must_use]
    pub fn with(mut self, file: impl Read + Seek + Send + 'static) -> Self {
        self.files.push(Box::new(file));
        self
    }

    /// Picks one of the backups in the first file, by its number from 1. Without this, the last full one
    /// is read, and a warning of the kind [`BackupChosen`](WarningKind::BackupChosen) says so.
    #[must_use]
    pub fn backup_set(self, number: NonZeroU32) -> Self {
        Self { wanted: Some(number), ..self }
    }

    /// Finds the pages, reads the catalog, and looks through the log for rows that were changing.
    ///
    /// # Errors
    ///
    /// `Malformed` for a file that is damaged or no backup, `Truncated` for one that is cut short or a
    /// stripe that is missing, `InvalidArgument` for files that do not go together, `Unrepresentable` for
    /// a backup of a kind that we do not read, and `Io`.
    pub fn open(self) -> Result<Database> {
        let (mut volumes, mut tapes) = (Vec::new(), Vec::new());
        for (place, file) in self.files.into_iter().enumerate() {
            let mut volume = Volume::open(file).map_err(|error| in_file(error, place))?;
            tapes.push(Tape::read(&mut volume).map_err(|error| in_file(error, place))?);
            volumes.push(volume);
        }
        let choice = choose(&tapes, self.wanted)?;
        let mut layers = layers_of(&choice.full, &mut volumes)?;
        if let Some(differential) = &choice.differential {
            layers.extend(layers_of(differential, &mut volumes)?);
        }
        let activity =
            activity_during(choice.differential.as_ref().unwrap_or(&choice.full), &mut volumes)?;
        let mut database = open_database(Box::new(Pages { volumes, layers })).map_err(|error| match activity.is_quiet() {
            true => error,
            false => error.explained("the database was changing during the backup, so a server may be able to restore it"),
        })?;
        let mut warnings = unread_parts(&tapes, &choice);
        warnings.extend(activity.warning(&database));
        for warning in choice.note.into_iter().chain(warnings) {
            database.add_warning(warning);
        }
        Ok(database)
    }
}

impl fmt::Debug for Backup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Backup").field("files", &self.files.len()).finish_non_exhaustive()
    }
}

/// The first pass in each stripe comes first, since a later pass repeats what has changed meanwhile.
fn layers_of(backup: &Whole<'_>, volumes: &mut [Volume]) -> Result<Vec<Layer>> {
    let is_striped = backup.parts.len() > 1;
    let pass_count = backup.parts.iter().map(|(_, set)| set.passes.len()).max().unwrap_or(0);
    let mut layers = Vec::new();
    for pass in 0..pass_count {
        for &(place, set) in &backup.parts {
            let Some(extents) = set.passes.get(pass).filter(|extents| extents.size() > 0) else {
                continue;
            };
            let mut layer = Layer::new(place);
            let listed_as = (pass == 0 && !is_striped).then_some(backup.facts.kind);
            let placed = Pass { volume: &mut volumes[place], extents }.place(&mut layer, listed_as);
            placed.map_err(|error| in_file(error, place))?;
            layers.push(layer);
        }
        if pass == 0 && is_striped {
            check_stripes(&layers, volumes, backup.facts.kind)?;
        }
    }
    Ok(layers)
}

fn activity_during(backup: &Whole<'_>, volumes: &mut [Volume]) -> Result<Activity> {
    let mut activity = Activity::default();
    for &(place, set) in &backup.parts {
        let added = activity.add_log(&set.log, &mut volumes[place], backup.facts.first_lsn);
        added.map_err(|error| in_file(error, place))?;
    }
    Ok(activity)
}

/// Warnings of what the files have besides the backups that we understand.
fn unread_parts(tapes: &[Tape], choice: &Choice<'_>) -> Vec<Warning> {
    let mut texts = Vec::new();
    for (place, tape) in tapes.iter().enumerate() {
        let damage =
            tape.sets.last().and_then(|set| set.damage.as_ref()).or(tape.unread_end.as_ref());
        let placed = damage.map(|error| in_file(error.clone(), place));
        texts.extend(placed.map(|error| {
            format!("the end of the file cannot be read, and may have a newer backup: {error}")
        }));
    }
    let mut parts =
        choice.differential.iter().chain([&choice.full]).flat_map(|backup| &backup.parts);
    let unknown = parts.find_map(|(_, set)| set.unknown_block.as_ref());
    texts.extend(unknown.map(|tag| {
        format!(
            "the backup has a block `{tag}`, as for FILESTREAM or full-text data, which is left out"
        )
    }));
    texts.into_iter().map(|text| Warning::new(WarningKind::LeftOut, text)).collect()
}
