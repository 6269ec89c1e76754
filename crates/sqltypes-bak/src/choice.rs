//! Which of the backups in some files are read: a full one, and perhaps a differential on it.

use std::num::NonZeroU32;

use sqltypes_core::message::hint;
use sqltypes_core::{Error, Result, bail, error};
use sqltypes_mdf::{Warning, WarningKind};

use crate::tape::{Facts, Guid, Kind, Set, Tape};

/// The files of one striped set, or one file alone, by their places among those that were given.
struct Family(Vec<usize>);

/// A backup, with the part of it that each file of its family has.
#[derive(Clone)]
pub(crate) struct Whole<'a> {
    family: usize,
    /// The backup's place in its file, from 1.
    number: usize,
    pub(crate) facts: Facts,
    pub(crate) parts: Vec<(usize, &'a Set)>,
}

pub(crate) struct Choice<'a> {
    pub(crate) full: Whole<'a>,
    pub(crate) differential: Option<Whole<'a>>,
    pub(crate) note: Option<Warning>,
}

impl Whole<'_> {
    fn id(&self) -> Guid {
        self.parts[0].1.id
    }
}

/// `wanted` is the number of a backup in the first file.
pub(crate) fn choose(tapes: &[Tape], wanted: Option<NonZeroU32>) -> Result<Choice<'_>> {
    let families = families(tapes)?;
    let own_sets = &tapes[0].sets;
    let number = wanted.map_or_else(|| default_number(own_sets), |number| number.get() as usize);
    let named = whole(tapes, &families, 0, number).map_err(|error| match own_sets.len() {
        2.. if wanted.is_none() => {
            error.with_hint(hint("pick another of the file's backups with {}", "backup_set"))
        }
        _ => error,
    })?;
    let others = all_readable(tapes, &families);
    let (full, differential) = match named.facts.kind {
        Kind::Full if families.len() == 1 => (named, None),
        Kind::Full => {
            // Unless one was asked for, the first file's backup is whichever a differential builds on.
            let own: Vec<_> = others
                .iter()
                .filter(|it| it.family == 0 && (wanted.is_none() || it.number == number))
                .collect();
            let on_own = |later: &Whole<'_>| own.iter().position(|base| builds_on(later, base));
            let later =
                others.iter().filter(|it| it.family != 0).filter_map(|it| Some((on_own(it)?, it)));
            match later.max_by_key(|(_, it)| it.facts.last_lsn) {
                Some((base, later)) => (own[base].clone(), Some(later.clone())),
                None => (named, None),
            }
        }
        Kind::Differential => {
            let base = others.iter().find(|base| builds_on(&named, base));
            (base.ok_or_else(|| lacks_base(&named, &others))?.clone(), Some(named))
        }
        other => return Err(refusal(other)),
    };
    let is_used = |family: usize| {
        full.family == family || differential.as_ref().is_some_and(|it| it.family == family)
    };
    if let Some(unused) = (0..families.len()).find(|family| !is_used(*family)) {
        let sets = &tapes[families[unused].0[0]].sets;
        let stranger = whole(tapes, &families, unused, default_number(sets));
        let error =
            stranger.map_or_else(|error| error, |stranger| does_not_belong(&stranger, &full));
        return Err(in_file(error, families[unused].0[0]));
    }
    let read = differential.iter().chain([&full]).find(|it| it.family == 0);
    let note = read.filter(|_| wanted.is_none()).and_then(|read| note_of_choice(own_sets, read));
    Ok(Choice { full, differential, note })
}

/// Names the file that an error is about, unless it is the first.
pub(crate) fn in_file(error: Error, place: usize) -> Error {
    match place {
        0 => error,
        _ => error.within(format_args!("file {} of those given", place + 1)),
    }
}

/// Sorts the files into their sets, each of which must be whole. The first file's set comes first.
fn families(tapes: &[Tape]) -> Result<Vec<Family>> {
    let mut families: Vec<Family> = Vec::new();
    for (place, tape) in tapes.iter().enumerate() {
        // Backups to one name keep their media set's id, so files that are no stripes are never one set.
        let is_of = |family: &&mut Family| {
            tape.stripe.count > 1 && tapes[family.0[0]].stripe.media_set == tape.stripe.media_set
        };
        match families.iter_mut().find(is_of) {
            Some(family) => family.0.push(place),
            None => families.push(Family(vec![place])),
        }
    }
    for Family(places) in &families {
        let count = tapes[places[0]].stripe.count;
        let mut numbers: Vec<u16> =
            places.iter().map(|place| tapes[*place].stripe.number).collect();
        numbers.sort_unstable();
        if let Some(pair) = numbers.windows(2).find(|pair| pair[0] == pair[1]) {
            bail!(
                InvalidArgument,
                "two of the files are both file {} of their striped set",
                pair[0]
            );
        }
        if let Some(missing) = (1..=count).find(|number| numbers.binary_search(number).is_err()) {
            let others =
                if families.len() > 1 { ", and another file is of another set" } else { "" };
            let error = error!(
                Truncated,
                "the backup is striped over {count} files, and its file {missing} is missing{others}"
            );
            return Err(in_file(error, places[0])
                .with_hint(hint("name each of the others with {}", "with")));
        }
    }
    Ok(families)
}

/// The last full backup, or else the last differential, or else the last of any kind. One that is too
/// damaged to tell its kind may be a full one.
fn default_number(sets: &[Set]) -> usize {
    let last_of =
        |kind| sets.iter().rposition(|set| set.facts.is_none_or(|facts| facts.kind == kind));
    last_of(Kind::Full)
        .or_else(|| last_of(Kind::Differential))
        .map_or(sets.len(), |place| place + 1)
}

fn whole<'a>(
    tapes: &'a [Tape],
    families: &[Family],
    family: usize,
    number: usize,
) -> Result<Whole<'a>> {
    let mut parts: Vec<(usize, &Set)> = Vec::new();
    for &place in &families[family].0 {
        let in_its_file = |error| if family == 0 { in_file(error, place) } else { error };
        let set = numbered_set(&tapes[place], number).map_err(in_its_file)?;
        if parts.first().is_some_and(|(_, first)| first.id != set.id) {
            bail!(
                InvalidArgument,
                "the files are stripes of different backups, which were made to the same names"
            );
        }
        parts.push((place, set));
    }
    let facts = parts[0]
        .1
        .facts
        .ok_or_else(|| error!(Malformed, "the backup does not say what kind it is"))?;
    Ok(Whole { family, number, facts, parts })
}

fn numbered_set(tape: &Tape, number: usize) -> Result<&Set> {
    let set = number.checked_sub(1).and_then(|place| tape.sets.get(place));
    match (set, &tape.unread_end) {
        (Some(set), _) => set.damage.clone().map_or(Ok(set), Err),
        (None, Some(damage)) => Err(damage.clone()),
        (None, None) if tape.sets.is_empty() => {
            bail!(Truncated, "the file is cut short before its first backup")
        }
        (None, None) => bail!(
            InvalidArgument,
            "the file has no backup {number}; it has {}",
            kinds_in_words(&tape.sets)
        ),
    }
}

fn all_readable<'a>(tapes: &'a [Tape], families: &[Family]) -> Vec<Whole<'a>> {
    let of_family = |family: usize| {
        let numbers = 1..=tapes[families[family].0[0]].sets.len();
        numbers.filter_map(move |number| whole(tapes, families, family, number).ok())
    };
    (0..families.len()).flat_map(of_family).collect()
}

fn builds_on(later: &Whole<'_>, base: &Whole<'_>) -> bool {
    (later.facts.kind, base.facts.kind) == (Kind::Differential, Kind::Full)
        && later.facts.base == base.id()
}

fn lacks_base(differential: &Whole<'_>, all: &[Whole<'_>]) -> Error {
    let full = all.iter().rfind(|it| it.facts.kind == Kind::Full);
    let why = match full {
        None => "which has only what has changed since a full one",
        Some(full) if full.facts.database == differential.facts.database => {
            "which builds on another full one than that given"
        }
        Some(_) => "and the full one that was given is of another database",
    };
    error!(InvalidArgument, "this is a differential backup, {why}")
        .with_hint(hint("name the full backup that it builds on with {}", "with"))
}

fn does_not_belong(stranger: &Whole<'_>, full: &Whole<'_>) -> Error {
    match stranger.facts.kind {
        Kind::Log | Kind::Partial(_) => refusal(stranger.facts.kind),
        _ if stranger.facts.database != full.facts.database => {
            error!(InvalidArgument, "this is a backup of another database")
        }
        Kind::Full => {
            error!(InvalidArgument, "this is another full backup, and only one can be read")
        }
        Kind::Differential if builds_on(stranger, full) => {
            error!(
                InvalidArgument,
                "a differential has all that has changed since its base, so give only the newest one"
            )
        }
        Kind::Differential => error!(
            InvalidArgument,
            "this differential builds on another full backup than that given"
        ),
    }
}

fn refusal(kind: Kind) -> Error {
    match kind {
        Kind::Partial(letter) => error!(
            Unrepresentable,
            "this is a file or partial backup (kind {letter:?}), which has only some of a database; open a full \
             backup, or restore it on a server and make one"
        ),
        _ => error!(
            Unrepresentable,
            "this is a log backup, which has changes and no tables, and we do not replay it; open the full backup \
             that came before it, or restore both on a server"
        ),
    }
}

fn kind_in_words(set: &Set) -> &'static str {
    match set.facts.map(|facts| facts.kind) {
        _ if set.damage.is_some() => "damaged",
        Some(Kind::Full) => "full",
        Some(Kind::Differential) => "differential",
        Some(Kind::Log) => "log",
        _ => "partial",
    }
}

/// Such as `1 full, 2 to 9 log, 10 differential`.
fn kinds_in_words(sets: &[Set]) -> String {
    let mut first = 1;
    let stretch = |alike: &[Set]| {
        let last = first + alike.len() - 1;
        let numbers = if last == first { first.to_string() } else { format!("{first} to {last}") };
        first = last + 1;
        format!("{numbers} {}", kind_in_words(&alike[0]))
    };
    let stretches = sets.chunk_by(|one, other| kind_in_words(one) == kind_in_words(other));
    stretches.map(stretch).collect::<Vec<_>>().join(", ")
}

fn note_of_choice(sets: &[Set], read: &Whole<'_>) -> Option<Warning> {
    let (count, number) = (sets.len(), read.number);
    let kind = kind_in_words(&sets[number - 1]);
    let which = if number == default_number(sets) {
        format!(", the last {kind} one")
    } else {
        String::new()
    };
    let later =
        if number < count { ", and the changes in the later ones are left out" } else { "" };
    let text = format!(
        "the file has {count} backups ({}); backup {number} is read{which}{later}",
        kinds_in_words(sets)
    );
    (count > 1).then(|| Warning::new(WarningKind::BackupChosen, text))
}
