//! Backups: their containers, stripes and differentials, and what is wrong with them.

use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, io};

use sqltypes_bak::{Backup, Database, ErrorKind, Result};
use sqltypes_mdf::DataFile;
use sqltypes_tests::command::{Ran, sqltypes};
use sqltypes_tests::database::backup::{Set, bytes, log_block, stripe};
use sqltypes_tests::database::build;
use sqltypes_tests::database::compression::compressed;
use sqltypes_tests::database::samples::{all_kinds, numbered, numbered_csv};
use sqltypes_tests::database::table::{Cell, Table};

use crate::convert_pages::far_tables;
use crate::convert_reading::convert;

fn full(rows: i32, id: u8) -> Set {
    Set { id, ..Set::full(&build(&[numbered("T", rows)])) }
}

fn differential(base: &Set, rows: i32) -> Set {
    Set::differential(base, &build(&[numbered("T", rows)]))
}

/// Converts the first file, and names the others with `--with`.
fn convert_files(options: &str, files: &[&[u8]]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let mut args = vec!["convert".to_owned()];
    for (number, file) in files.iter().enumerate() {
        let path = folder.path().join(format!("{number}.bak"));
        fs::write(&path, file).unwrap();
        args.push(format!("{}{}", if number == 0 { "" } else { "--with=" }, path.display()));
    }
    args.extend(options.split_whitespace().map(String::from));
    sqltypes(&args, "")
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn refusal(files: &[&[u8]]) -> ErrorKind {
    let others = files[1..].iter().map(|file| Cursor::new(file.to_vec()));
    others
        .fold(Backup::new(Cursor::new(files[0].to_vec())), Backup::with)
        .open()
        .unwrap_err()
        .kind()
}

#[test]
fn every_container_gives_the_same_rows() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..200_000).map(|_| random.u8(..)).collect();
    let pictures =
        Table::new("Pictures", "Body varbinary(max)", [vec![Cell::Large(noise.clone())]]);
    let plain = bytes(&[Set::full(&build(&[numbered("T", 3000), pictures]))]);
    let padded = [&plain[..], &[0; 5000]].concat();
    for file in [compressed(&plain, 1), compressed(&plain, 2), gzipped(&plain), padded, plain] {
        let ran = convert("--table T", &file);
        assert!(ran.err.contains("0 warnings"), "{}", ran.err);
        assert_eq!(ran.ok(), numbered_csv(3000));
        assert_eq!(
            convert("--table Pictures", &file).ok(),
            format!("Body\n0x{}\n", sqltypes_tests::vectors::to_hex(&noise))
        );
        assert!(!sqltypes(&["tables", "--json"], &file).ok().contains("account"));
    }
}

#[test]
fn extents_are_placed_past_the_first_intervals_and_in_other_files() {
    let mut set = Set::full(&far_tables());
    set.passes[0].1.insert(4, None);
    let stripes: Vec<_> = set
        .striped(3)
        .into_iter()
        .zip(1..)
        .map(|(part, number)| stripe(&[part], (number, 3)))
        .collect();
    for table in ["A", "B", "C"] {
        let options = format!("--table {table}");
        assert_eq!(convert(&options, bytes(&[set.clone()])).ok(), numbered_csv(5000));
        assert_eq!(
            convert_files(&options, &[&stripes[1], &stripes[2], &stripes[0]]).ok(),
            numbered_csv(5000)
        );
    }
}

#[test]
fn a_second_pass_wins() {
    let mut set = full(100, 1);
    let later = build(&[numbered("T", 120)]);
    let changed = later.extents().into_iter().skip(2).map(Some).chain([None]).collect();
    set.passes.push((later, changed));
    assert_eq!(convert("", bytes(&[set])).ok(), numbered_csv(120));
}

#[test]
fn a_striped_set_must_be_whole_and_of_one_backup() {
    let parts = full(5000, 1).striped(2);
    let [first, second] =
        [1, 2].map(|number| stripe(&parts[usize::from(number) - 1..][..1], (number, 2)));
    assert_eq!(
        convert_files("", &[&compressed(&first, 2), &gzipped(&second)]).ok(),
        numbered_csv(5000)
    );
    convert("", &second).fails(1, &["striped over 2 files", "file 1 is missing", "--with"]);
    let stranger = stripe(&full(5000, 7).striped(2)[1..], (2, 2));
    convert_files("", &[&first, &stranger]).fails(1, &["another set"]);
    let repeated = stripe(&parts[..1], (2, 2));
    convert_files("", &[&first, &repeated]).fails(1, &["two of its files have page (1:0)"]);
    assert_eq!(
        [refusal(&[&first]), refusal(&[&first, &first])],
        [ErrorKind::Truncated, ErrorKind::InvalidArgument]
    );
}

#[test]
fn a_differential_is_read_on_its_own_base() {
    let base = full(5000, 1);
    let [monday, tuesday] =
        [(6000, 2), (7000, 3)].map(|(rows, id)| bytes(&[Set { id, ..differential(&base, rows) }]));
    let other_base = bytes(&[full(5000, 9)]);
    let other_database = bytes(&[Set { database: 2, ..full(5000, 9) }]);
    let base = bytes(&[base]);
    assert!(monday.len() < base.len());
    assert_eq!(convert_files("", &[&monday, &base]).ok(), numbered_csv(6000));
    assert_eq!(convert_files("", &[&base, &tuesday]).ok(), numbered_csv(7000));
    convert("", &monday).fails(2, &["differential", "--with"]);
    convert_files("", &[&monday, &other_base]).fails(2, &["another full one"]);
    convert_files("", &[&other_database, &monday]).fails(2, &["file 2", "another database"]);
    convert_files("", &[&base, &monday, &tuesday]).fails(2, &["file 2", "only the newest"]);
    convert_files("", &[&base, b"a,b\n"]).fails(2, &["1.bak", "no backup"]);
}

#[test]
fn of_several_backups_the_last_full_one_is_read_unless_another_is_named() {
    let log = Set { letter: b'L', id: 4, passes: Vec::new(), ..full(1, 1) };
    let plain = bytes(&[full(1, 1), full(2, 2), differential(&full(2, 2), 3), log]);
    for file in [compressed(&plain, 2), plain] {
        let ran = convert("", &file);
        for words in [
            "1 to 2 full, 3 differential, 4 log",
            "backup 2 is read",
            "later ones are left out",
            "--backup-set",
        ] {
            assert!(ran.err.contains(words), "{}", ran.err);
        }
        assert_eq!(ran.ok(), numbered_csv(2));
        assert_eq!(convert("--backup-set 1", &file).ok(), numbered_csv(1));
        assert_eq!(convert("--backup-set 3", &file).ok(), numbered_csv(3));
        convert("--backup-set 4", &file).fails(1, &["log backup"]);
        convert("--backup-set 5", &file).fails(2, &["no backup 5"]);
    }
}

#[test]
fn a_last_backup_that_is_cut_short_is_not_passed_over() {
    let file = bytes(&[full(1, 1), full(2, 2)]);
    let cut = &file[..file.len() - 100_000];
    convert("", cut).fails(1, &["cut short", "--backup-set"]);
    let ran = convert("--backup-set 1", cut);
    assert!(ran.err.contains("end of the file cannot be read"), "{}", ran.err);
    assert_eq!(ran.ok(), numbered_csv(1));
}

#[test]
fn other_kinds_of_backup_are_refused_by_name() {
    let with_flags = |flags: u8| {
        let mut file = compressed(&bytes(&[full(1, 1)]), 2);
        file[12] |= flags;
        file
    };
    let of_kind = |letter| bytes(&[Set { letter, ..full(1, 1) }]);
    let cases = [
        (with_flags(4), "encrypted"),
        (with_flags(8), "TDE"),
        (with_flags(0x80), "Zstandard"),
        (with_flags(0x40), "QAT"),
        (of_kind(b'L'), "log backup"),
        (of_kind(b'F'), "file or partial backup"),
    ];
    for (file, word) in cases {
        convert("", &file).fails(1, &[word, "server"]);
        assert_eq!(refusal(&[&file]), ErrorKind::Unrepresentable);
    }
}

#[test]
fn a_log_with_changes_gets_a_warning_that_names_their_tables() {
    let pages = build(&[numbered("A", 1), numbered("B", 1), numbered("C", 1)]);
    let said = |log: Vec<u8>| convert("--table A", bytes(&[Set { log, ..Set::full(&pages) }])).err;
    let changes = said([log_block(2, 2), vec![0; 512], log_block(4, 1)].concat());
    assert!(
        changes.contains("rows of dbo.B, dbo.C were changing") && changes.contains("1 warning"),
        "{changes}"
    );
    assert!(said(log_block(0x80, 0)).contains("transactions ran"));
    assert!(said(log_block(2, 0)[..512].into()).contains("cannot be read"));
}

#[test]
fn the_options_of_a_backup_have_no_effect_on_other_inputs() {
    let ran = convert("--backup-set 1 --allow-inconsistent", "a,b\n1,2\n");
    assert!(
        ran.err.contains("--backup-set has no effect") && ran.err.contains("2 warnings"),
        "{}",
        ran.err
    );
}

/// Every row as text, and every warning.
fn contents(database: Result<Database>) -> Result<(Vec<String>, usize)> {
    let database = database?;
    let (mut lines, mut warnings) = (Vec::new(), database.warnings().len());
    for table in database.tables() {
        let mut rows = table.rows();
        while let Some(row) = rows.next_row()? {
            lines.push(format!("{table} {row:?}"));
        }
        warnings += rows.warnings().len();
    }
    Ok((lines, warnings))
}

#[test]
fn a_cut_or_a_flipped_bit_is_an_error_or_changes_no_row() {
    let pages = build(&all_kinds());
    let plain = bytes(&[Set::full(&pages)]);
    let mut random = fastrand::Rng::with_seed(20_261_225);
    for (file, is_backup) in [(pages.file(1), false), (compressed(&plain, 1), true), (plain, true)]
    {
        let read = |bytes: Vec<u8>| match is_backup {
            true => contents(Backup::new(Cursor::new(bytes)).open()),
            false => contents(DataFile::new(Cursor::new(bytes)).open()),
        };
        let (rows, _) = read(file.clone()).unwrap();
        let used: Vec<usize> =
            (0..file.len()).filter(|offset| !matches!(file[*offset], 0 | 0xFF)).collect();
        let mut errors = 0;
        for round in 0..150 {
            let (mut changed, offset) = (file.clone(), used[random.usize(..used.len())]);
            match round % 3 {
                0 => changed.truncate(offset),
                _ => changed[offset] ^= 1 << random.u8(..8),
            }
            match read(changed) {
                Ok((found, _)) => assert!(found == rows, "round {round}, byte {offset}"),
                Err(error) => {
                    let kinds =
                        [ErrorKind::Malformed, ErrorKind::Truncated, ErrorKind::Unrepresentable];
                    assert!(kinds.contains(&error.kind()), "{error:?}");
                    errors += 1;
                }
            }
        }
        assert!(errors > 100, "{errors}");
    }
}

/// Counts the bytes that are read.
struct Counted(Cursor<Vec<u8>>, Arc<AtomicUsize>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| _ = self.1.fetch_add(*count, Ordering::Relaxed))
    }
}

impl Seek for Counted {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn opening_a_backup_reads_little_of_it() {
    let mut table = numbered("T", 2000);
    table.repeats = 400;
    let file = bytes(&[Set::full(&build(&[table]))]);
    let (size, count) = (file.len(), Arc::new(AtomicUsize::new(0)));
    assert_eq!(
        Backup::new(Counted(Cursor::new(file), count.clone())).open().unwrap().tables().len(),
        1
    );
    assert!(count.load(Ordering::Relaxed) < size / 50, "{count:?} of {size}");
}
