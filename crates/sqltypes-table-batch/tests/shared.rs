//! The helpers that every form relies on.

use std::sync::{Arc, Mutex};

use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::times::microseconds_in_utc;
use sqltypes_table_batch::unique_names::UniqueNames;

#[test]
fn a_thing_that_holds_for_many_tables_is_said_once_and_counted_for_each() {
    let said = Arc::new(Mutex::new(Vec::new()));
    let heard = said.clone();
    let listener = move |notice: &Notice| heard.lock().unwrap().push(notice.to_string());
    let reporter = Reporter::new(Arc::new(listener), None);
    reporter.merging("shop", || {
        for table in ["a", "b", "c", "d", "e"] {
            reporter.tell(&Notice::doubtful("cut").within(format_args!("shop, table {table}")));
        }
        reporter.tell(&Notice::doubtful("odd").within("shop, table b"));
    });
    let expected = ["shop, table a; table b; table c and 2 more: cut", "shop, table b: odd"];
    assert_eq!(*said.lock().unwrap(), expected);
    assert_eq!(reporter.warning_count(), 6);
}

#[test]
fn a_name_is_cut_between_characters_and_never_given_twice() {
    let mut names = UniqueNames::new(5, true).without(&["x"]);
    assert_eq!(
        ["ééé", "ÉÉx", "ééx", "X"].map(|name| names.claim(name)),
        ["éé", "ÉÉx", "é_2", "X_2"]
    );
}

#[test]
fn a_time_with_no_zone_is_in_utc() {
    assert_eq!(microseconds_in_utc("1970-01-01T00:00:01.5"), Some(1_500_000));
    assert_eq!(microseconds_in_utc("1970-01-01T01:00:01+01:00"), Some(1_000_000));
    assert_eq!(microseconds_in_utc("1970-13-01T00:00:00"), None);
}
