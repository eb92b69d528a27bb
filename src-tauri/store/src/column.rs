//! Reading the model's types from columns. Both databases keep them as text or as 64-bit integers.

use std::convert::Infallible;

use rolebook_directory::{Id, OrgId, SignInId, Time};
use sqlx::{Database, Decode, Postgres, Sqlite, Type, error::BoxDynError};

/// A type that is read from one column.
pub(crate) trait Column: Sized + Send + Unpin {
    type Raw: Type<Sqlite>
        + Type<Postgres>
        + for<'r> Decode<'r, Sqlite>
        + for<'r> Decode<'r, Postgres>;

    fn from_raw(raw: Self::Raw) -> Result<Self, BoxDynError>;
}

/// Lets sqlx decode a [`Column`], though the model knows nothing of sqlx. A field of a row names
/// it as `#[sqlx(try_from = "Stored<Id>")]`.
pub(crate) struct Stored<T>(pub T);

impl<DB: Database, T: Column<Raw: Type<DB>>> Type<DB> for Stored<T> {
    fn type_info() -> DB::TypeInfo {
        <T::Raw as Type<DB>>::type_info()
    }

    fn compatible(found: &DB::TypeInfo) -> bool {
        <T::Raw as Type<DB>>::compatible(found)
    }
}

impl<'r, DB: Database, T: Column<Raw: Decode<'r, DB>>> Decode<'r, DB> for Stored<T> {
    fn decode(value: DB::ValueRef<'r>) -> Result<Self, BoxDynError> {
        let raw = <T::Raw as Decode<'r, DB>>::decode(value)?;
        T::from_raw(raw).map(Self)
    }
}

impl<T: Column> Column for Option<T> {
    type Raw = Option<T::Raw>;

    fn from_raw(raw: Self::Raw) -> Result<Self, BoxDynError> {
        raw.map(T::from_raw).transpose()
    }
}

macro_rules! impl_column {
    ($type:ty, $raw:ty, $convert:expr) => {
        impl $crate::column::Column for $type {
            type Raw = $raw;

            fn from_raw(raw: $raw) -> Result<Self, sqlx::error::BoxDynError> {
                $convert(raw).map_err(Into::into)
            }
        }

        impl From<$crate::column::Stored<$type>> for $type {
            fn from(stored: $crate::column::Stored<$type>) -> Self {
                stored.0
            }
        }

        impl From<$crate::column::Stored<Option<$type>>> for Option<$type> {
            fn from(stored: $crate::column::Stored<Option<$type>>) -> Self {
                stored.0
            }
        }
    };
}
pub(crate) use impl_column;

/// Reads text as serde would.
pub(crate) fn from_text<T: serde::de::DeserializeOwned>(text: String) -> serde_json::Result<T> {
    serde_json::from_value(text.into())
}

impl_column!(String, String, Ok::<_, Infallible>);
impl_column!(i64, i64, Ok::<_, Infallible>);
impl_column!(u64, i64, u64::try_from);
impl_column!(usize, i64, usize::try_from);
impl_column!(Id, String, from_text);
impl_column!(OrgId, String, from_text);
impl_column!(SignInId, String, from_text);
impl_column!(Time, String, from_text);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_that_does_not_fit_its_type_is_an_error() {
        assert!(u64::from_raw(-1).is_err());
        assert!(Id::from_raw("no id".into()).is_err());
        assert!(Option::<Time>::from_raw(Some("soon".into())).is_err());
    }

    #[test]
    fn null_is_none() {
        assert_eq!(Option::<Id>::from_raw(None).unwrap(), None);
        assert_eq!(Option::<u64>::from_raw(Some(7)).unwrap(), Some(7));
    }
}
