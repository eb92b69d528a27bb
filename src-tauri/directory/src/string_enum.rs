//! Enums that are stored and sent as plain words.

/// Declares an enum of plain words; the first is the default.
#[macro_export]
macro_rules! string_enum {
    (
        $(#[$doc:meta])*
        $name:ident {
            $first:ident = $first_word:literal,
            $($variant:ident = $word:literal,)*
        }
    ) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        $(#[$doc])*
        pub enum $name {
            #[default]
            #[serde(rename = $first_word)]
            $first,
            $(#[serde(rename = $word)] $variant,)*
        }

        impl $name {
            pub fn word(self) -> &'static str {
                match self {
                    Self::$first => $first_word,
                    $(Self::$variant => $word,)*
                }
            }
        }

        impl $crate::records::Column for $name {
            const TYPE: $crate::records::ColumnType = $crate::records::ColumnType::Text;
        }
    };
}
