//! The options of converting values, by name. Every front end takes them from this one list.

use sqltypes_binxml::{ReadOptions, TextOptions};
use sqltypes_core::message::excerpt;
use sqltypes_core::text::srid_of_crs_name;
use sqltypes_core::{Error, Result, bail, error};
use sqltypes_spatial::Validity;

use crate::{Decoder, Encoder, SqlType};

/// An option that a front end offers by name.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Setting {
    /// The option's name, in lower case with underscores.
    pub name: &'static str,
    /// What kind of value it takes.
    pub takes: Takes,
    /// A line of help, with its default.
    pub about: &'static str,
}

/// The kind of value that an option takes. Any value is given as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Takes {
    /// `true`, or `false`, which is the default.
    Switch,
    /// `true` or `false`, and otherwise it is guessed.
    YesOrNo,
    /// A number, which help calls by this word.
    Number(&'static str),
    /// Text, which help calls by this word.
    Text(&'static str),
    /// Text that may be given any number of times.
    Texts(&'static str),
    /// A file's path.
    Path,
    /// A word from this list.
    Choice(&'static [&'static str]),
    /// A file's path, any number of times.
    Paths,
}

impl Setting {
    /// Describes an option.
    pub const fn new(name: &'static str, takes: Takes, about: &'static str) -> Self {
        Self { name, takes, about }
    }
}

/// Which way a value is converted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the server's bytes.
    Decode,
    /// To the server's bytes.
    Encode,
}

/// What an option applies to.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    DecodedShapes,
    EncodedShapes,
    AllShapes,
    DecodedXml,
}

const VERDICTS: [&str; 3] = ["check", "valid", "invalid"];

#[rustfmt::skip]
const ALL: [(Scope, Setting); 13] = {
    use Scope::{AllShapes, DecodedShapes, DecodedXml, EncodedShapes};
    use Takes::{Choice, Number, Switch};
    [
        (AllShapes, Setting::new("reorient", Switch, "Make each geography polygon the smaller side of its rings")),
        (AllShapes, Setting::new("make_valid", Switch, "Mend each shape that is not valid, as the server's MakeValid does")),
        (AllShapes, Setting::new("make_valid_polygons", Switch, "Mend each shape that is not valid, and keep only its polygons")),
        (DecodedShapes, Setting::new("xy_only", Switch, "Drop Z and M")),
        (AllShapes, Setting::new("linearize", Number("TOLERANCE"), "Replace arcs with edges this close to them: metres for geography, else the data's unit")),
        (DecodedShapes, Setting::new("cut_antimeridian", Switch, "Cut geography at the antimeridian and close it around the poles, for flat maps")),
        (DecodedXml, Setting::new("pretty", Switch, "Indent XML, except mixed content")),
        (DecodedXml, Setting::new("lenient", Switch, "Write characters that XML forbids as references")),
        (DecodedXml, Setting::new("strict", Switch, "Refuse all Binary XML that the specification forbids, and text XML")),
        (DecodedXml, Setting::new("document", Switch, "Refuse an XML fragment")),
        (DecodedXml, Setting::new("analysis_services", Switch, "Read XML's byte types as Analysis Services means them")),
        (EncodedShapes, Setting::new("srid", Number("N"), "The SRID [default: the input's, else 4326 for geography and 0 for geometry]")),
        (EncodedShapes, Setting::new("validity", Choice(&VERDICTS), "Where the validity flag comes from [default: check]")),
    ]
};

/// The options of a [`Decoder`] or an [`Encoder`], set by name.
///
/// ```
/// use sqltypes::{Direction, Settings, SqlType};
///
/// let mut settings = Settings::new();
/// settings.set("linearize", "0.5")?;
/// settings.set("pretty", "true")?;
/// let is_unused = |name: &&str| !Settings::applies(name, Direction::Decode, SqlType::Geometry);
/// assert_eq!(settings.given().filter(is_unused).collect::<Vec<_>>(), ["pretty"]);
/// # Ok::<(), sqltypes::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The names of the options that are not at their defaults.
    given: Vec<&'static str>,
    linearize: Option<f64>,
    srid: Option<i32>,
    validity: Validity,
}

impl Settings {
    /// Every option at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Every option that there is.
    pub fn all() -> impl Iterator<Item = Setting> {
        ALL.into_iter().map(|(_, setting)| setting)
    }

    /// Whether the option of this name has any effect on such a conversion.
    pub fn applies(name: &str, direction: Direction, sql_type: SqlType) -> bool {
        let scope = ALL.iter().find(|(_, setting)| setting.name == name).map(|(scope, _)| *scope);
        match (scope, direction) {
            (Some(Scope::AllShapes), _)
            | (Some(Scope::DecodedShapes), Direction::Decode)
            | (Some(Scope::EncodedShapes), Direction::Encode) => sql_type.is_spatial(),
            (Some(Scope::DecodedXml), Direction::Decode) => sql_type == SqlType::Xml,
            _ => false,
        }
    }

    /// Sets an option.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` if there is no such option, or if it does not take this value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let Some(setting) = Self::all().find(|setting| setting.name == name) else {
            bail!(InvalidArgument, "there is no option {}", excerpt(name));
        };
        let expected = |what: &str| -> Error {
            error!(InvalidArgument, "expected {what} for {name}, found {}", excerpt(value))
        };
        match name {
            "linearize" => {
                let tolerance = value.parse().ok().filter(|it: &f64| *it > 0.0 && it.is_finite());
                self.linearize = Some(tolerance.ok_or_else(|| expected("a number above 0"))?);
            }
            "srid" => {
                let srid = value.parse().ok().or_else(|| srid_of_crs_name(value));
                self.srid = Some(srid.ok_or_else(|| expected("a 32-bit integer"))?);
            }
            "validity" => {
                self.validity = match value {
                    "check" => Validity::Check,
                    "valid" => Validity::Valid,
                    "invalid" => Validity::Invalid,
                    _ => return Err(expected("check, valid or invalid")),
                }
            }
            _ if !matches!(value, "true" | "false") => return Err(expected("true or false")),
            _ => {}
        }
        self.given.retain(|given| *given != name);
        if !matches!(value, "false" | "check") {
            self.given.push(setting.name);
        }
        Ok(())
    }

    /// The names of the options that are not at their defaults.
    pub fn given(&self) -> impl Iterator<Item = &'static str> + '_ {
        self.given.iter().copied()
    }

    fn is_on(&self, name: &str) -> bool {
        self.given.contains(&name)
    }

    /// A decoder with these options. Unless `strict` is set, it takes text XML with a warning.
    pub fn decoder(&self, sql_type: SqlType) -> Decoder {
        let reading =
            ReadOptions::new().strict(self.is_on("strict")).document(self.is_on("document"));
        let printing = TextOptions::new()
            .pretty(self.is_on("pretty"))
            .lenient(self.is_on("lenient"))
            .analysis_services(self.is_on("analysis_services"));
        let decoder = Decoder::new(sql_type)
            .xy_only(self.is_on("xy_only"))
            .reorient(self.is_on("reorient"))
            .make_valid(self.is_on("make_valid"))
            .make_valid_polygons(self.is_on("make_valid_polygons"))
            .cut_antimeridian(self.is_on("cut_antimeridian"))
            .xml_options(reading, printing)
            .accept_text_xml(!self.is_on("strict"));
        match self.linearize {
            Some(tolerance) => decoder.linearize(tolerance),
            None => decoder,
        }
    }

    /// An encoder with these options.
    pub fn encoder(&self, sql_type: SqlType) -> Encoder {
        let mut encoder = Encoder::new(sql_type)
            .validity(self.validity)
            .reorient(self.is_on("reorient"))
            .make_valid(self.is_on("make_valid"))
            .make_valid_polygons(self.is_on("make_valid_polygons"));
        if let Some(tolerance) = self.linearize {
            encoder = encoder.linearize(tolerance);
        }
        match self.srid {
            Some(srid) => encoder.srid(srid),
            None => encoder,
        }
    }
}
