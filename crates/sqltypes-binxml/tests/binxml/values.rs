//! Binary XML's values as Rust's types, and the two exact numbers.

use serde_json::json;
use sqltypes_binxml::ErrorKind;
use sqltypes_binxml::{Decimal, Money, Value, Writer, to_text};
use time::macros::time;

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[test]
fn conversions_are_exact_or_name_both_types() {
    assert_eq!(f64::try_from(Value::Int(7)).unwrap(), 7.0);
    assert_eq!(f64::try_from(Value::XsdDecimal(decimal("0.10"))).unwrap(), 0.1);
    assert_eq!(u64::try_from(Value::from(u64::MAX)).unwrap(), u64::MAX);
    assert_eq!(i32::try_from(Value::XsdDecimal(decimal("-3.00"))).unwrap(), -3);
    assert_eq!(String::try_from(Value::from("é")).unwrap(), "é");
    for (error, words) in [
        (f64::try_from(Value::BigInt(i64::MAX)).unwrap_err(), "f64"),
        (u8::try_from(Value::Int(256)).unwrap_err(), "u8"),
        (String::try_from(Value::Int(1)).unwrap_err(), "expected text, found a value of type Int"),
    ] {
        assert!(
            error.kind() == ErrorKind::Unrepresentable && error.message().contains(words),
            "{error}"
        );
    }
}

#[test]
fn decimals_order_by_value_and_round_when_asked() {
    let sorted = [
        "-10",
        "-1.5",
        "-1.25",
        "0",
        "0.00000000000000000000000000000000000001",
        "1.5",
        "1.50",
        "99999999999999999999999999999999999999",
    ];
    assert!(sorted.map(decimal).is_sorted_by(|a, b| a < b));
    let money = Money::from_ten_thousandths(-99_950);
    assert_eq!(
        format!(
            "{:.1} {:.3} {:.0} {:>6.2} {money:.2} {money}",
            decimal("1.25"),
            decimal("2"),
            decimal("-0.4"),
            decimal("9.999")
        ),
        "1.3 2.000 0  10.00 -10.00 -9.995"
    );
}

#[test]
fn exact_numbers_keep_their_digits_in_serde() {
    let price = Decimal::new(-150, 18, 2).unwrap();
    let money = Money::from_ten_thousandths(159_900);
    let stored = json!([["-1.50", 18], "15.9900"]);
    assert_eq!(serde_json::to_value((price, money)).unwrap(), stored);
    assert_eq!(serde_json::from_value::<(Decimal, Money)>(stored).unwrap(), (price, money));
}

#[test]
fn a_time_with_nanoseconds_leaves_the_writer_usable() {
    let mut writer = Writer::new(Vec::new(), Default::default());
    writer.start_element("a").unwrap();
    assert_eq!(
        writer.attribute("at", time!(1:02:03.123_456_789)).unwrap_err().kind(),
        ErrorKind::Unrepresentable
    );
    assert_eq!(
        writer.value(time!(1:02:03.123_456_789)).unwrap_err().kind(),
        ErrorKind::Unrepresentable
    );
    writer.value(time!(1:02:03.123_456_7)).unwrap();
    writer.end_element().unwrap();
    assert_eq!(to_text(&writer.finish().unwrap()).unwrap(), "<a>01:02:03.1234567</a>");
}

#[test]
fn exact_numbers_compare_by_value_and_become_floats() {
    let stored = Decimal::new(140_000, 18, 2).unwrap();
    for (text, order) in [("1400.00", 0), ("1400", 0), ("1400.001", -1), ("-1500", 1), ("999", 1)] {
        assert_eq!(stored.cmp_value(&decimal(text)) as i8, order, "{text}");
    }
    assert!(decimal("-2").cmp_value(&decimal("-1.5")).is_lt());
    let money = |text: &str| text.parse::<Money>();
    assert_eq!(money("-12.5").unwrap(), Money::from_ten_thousandths(-125_000));
    assert_eq!(money("0.00001").unwrap_err().kind(), ErrorKind::Unrepresentable);
    assert_eq!(money("922337203685478").unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!(money("$1").unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(f64::try_from(money("19.99").unwrap()).unwrap(), 19.99);
    let long = decimal("0.12345678901234567890123");
    assert_eq!(f64::try_from(long).unwrap_err().kind(), ErrorKind::Unrepresentable);
    assert_eq!(long.to_f64(), 0.123_456_789_012_345_68);
}

#[test]
fn typed_and_untyped_values_parse_alike() {
    for value in [Value::from("42"), Value::from("\n 42 "), Value::Int(42), decimal("42.00").into()]
    {
        assert_eq!((value.parse::<u8>().unwrap(), value.parse::<f64>().unwrap()), (42, 42.0));
    }
    assert!(Value::from("1").parse::<bool>().unwrap());
    assert_eq!(Value::from(" a ").parse::<String>().unwrap(), " a ");
    for text in ["4.5", "", "256", "true"] {
        assert_eq!(Value::from(text).parse::<u8>().unwrap_err().kind(), ErrorKind::Syntax);
    }
}
