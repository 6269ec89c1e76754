//! Reading every kind of array that can hold these values.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayAccessor};
use arrow_schema::DataType;
use sqltypes::Cell;

type Getter<'a> = Box<dyn Fn(usize) -> Option<Cell<'a>> + 'a>;

/// The array's cells, or `None` if its type holds neither bytes nor text.
pub(crate) fn cells(array: &dyn Array) -> Option<impl Iterator<Item = Option<Cell<'_>>>> {
    Some((0..array.len()).map(getter(array)?))
}

fn getter<'a>(array: &'a dyn Array) -> Option<Getter<'a>> {
    fn by<'a, A: ArrayAccessor + 'a>(
        array: A,
        wrap: impl Fn(A::Item) -> Cell<'a> + 'a,
    ) -> Getter<'a> {
        Box::new(move |row| array.is_valid(row).then(|| wrap(array.value(row))))
    }
    Some(match array.data_type() {
        DataType::Null => Box::new(|_| None),
        DataType::Binary => by(array.as_binary::<i32>(), Cell::Bytes),
        DataType::LargeBinary => by(array.as_binary::<i64>(), Cell::Bytes),
        DataType::BinaryView => by(array.as_binary_view(), Cell::Bytes),
        DataType::FixedSizeBinary(_) => by(array.as_fixed_size_binary(), Cell::Bytes),
        DataType::Utf8 => by(array.as_string::<i32>(), Cell::String),
        DataType::LargeUtf8 => by(array.as_string::<i64>(), Cell::String),
        DataType::Utf8View => by(array.as_string_view(), Cell::String),
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            let value = getter(dictionary.values())?;
            let keys = if dictionary.values().is_empty() {
                Vec::new()
            } else {
                dictionary.normalized_keys()
            };
            Box::new(move |row| value(*keys.get(row).filter(|_| array.is_valid(row))?))
        }
        _ => return None,
    })
}
