//! Reads a saved row back into its struct: the inverse of `tables::cell`.

use serde::de::value::{Error, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor};

use crate::formats::write::unshielded;
use crate::text::quoted;

pub(super) fn read_row<R: DeserializeOwned>(headings: &[String], cells: &[&str]) -> Result<R, Error> {
    let cells = cells.iter().map(|&text| SavedCell { text });
    R::deserialize(MapDeserializer::new(headings.iter().map(String::as_str).zip(cells)))
}

#[derive(Clone, Copy)]
struct SavedCell<'a> {
    text: &'a str,
}

impl SavedCell<'_> {
    fn parsed<T: std::str::FromStr>(self, kind: &str) -> Result<T, Error> {
        self.text.parse().map_err(|_| Error::custom(format!("{} is not {kind}", quoted(self.text))))
    }
}

impl IntoDeserializer<'_, Error> for SavedCell<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for SavedCell<'_> {
    type Error = Error;

    /// Only columns that the study names itself come this way, and those hold numbers.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.text.is_empty() { visitor.visit_unit() } else { self.deserialize_f64(visitor) }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f64(self.parsed("a number")?)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_u64(self.parsed("a whole number")?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.text {
            "0" | "1" => visitor.visit_bool(self.text == "1"),
            other => Err(Error::custom(format!("{} is neither 0 nor 1", quoted(other)))),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_str(unshielded(self.text))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.text.is_empty() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_seq(SeqDeserializer::new(unshielded(self.text).split_whitespace().map(|text| SavedCell { text })))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(self.text.into_deserializer())
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 f32 char str bytes byte_buf unit unit_struct newtype_struct tuple tuple_struct map
        struct identifier
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, serde::Deserialize)]
    struct Row {
        name: String,
        share: Option<f64>,
        died: Vec<usize>,
        stable: bool,
    }

    #[test]
    fn a_damaged_cell_or_a_missing_column_is_an_error_and_no_nan() {
        let headings = ["name", "share", "died", "stable"].map(String::from);
        let row = Row { name: "=a".into(), share: None, died: vec![3, 1], stable: true };
        assert_eq!(read_row(&headings, &["'=a", "", "3 1", "1"]), Ok(row));
        let error = |cells: &[&str]| read_row::<Row>(&headings, cells).unwrap_err().to_string();
        assert_eq!(error(&["a", "0.5x", "", "0"]), "\"0.5x\" is not a number");
        assert_eq!(error(&["a", "0.5", ""]), "missing field `stable`");
    }
}
