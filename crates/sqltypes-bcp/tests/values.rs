//! A row's values as Rust types.

use sqltypes_bcp::{Decimal, ErrorKind, Money, Value};
use time::macros::time;

#[test]
fn a_value_converts_only_without_loss() {
    assert_eq!(u8::try_from(Value::from("7.0".parse::<Decimal>().unwrap())).unwrap(), 7);
    assert_eq!(f64::try_from(Value::Money(Money::from_ten_thousandths(1000))).unwrap(), 0.1);
    assert_eq!(time::Time::try_from(Value::from(time!(1:02))).unwrap(), time!(1:02));
    assert_eq!(Value::Text("12").parse::<i32>().unwrap(), 12);
    assert_eq!(i32::try_from(Value::Null).unwrap_err().kind(), ErrorKind::Null);
    assert_eq!(String::try_from(Value::Integer(1)).unwrap_err().kind(), ErrorKind::Unrepresentable);
}
