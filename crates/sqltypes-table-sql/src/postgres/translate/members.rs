//! The methods of shapes and of hierarchyids that are translated.

use sqltypes_core::Type;
use sqltypes_core::declared::DeclaredType;

use super::Translator;
use super::term::{Term, text_type};

pub(super) fn member(of: &Term, name: &str, arguments: &[Term]) -> Option<Term> {
    let value = &of.sql;
    // The server gives NULL for a shape that is no point, where PostGIS fails.
    let of_point = |function: &str| {
        let sql = format!(
            "CASE WHEN ST_GeometryType({value}::geometry) = 'ST_Point' THEN {function}({value}::geometry) END"
        );
        Term::new(sql, Type::Float)
    };
    Some(match (of.of.base, name, arguments) {
        (Type::Geography, "Long", []) | (Type::Geometry, "STX", []) => of_point("ST_X"),
        (Type::Geography, "Lat", []) | (Type::Geometry, "STY", []) => of_point("ST_Y"),
        (Type::Geography | Type::Geometry, "STSrid", []) => {
            Term::new(format!("ST_SRID({value}::geometry)"), Type::Int)
        }
        (Type::HierarchyId, "GetLevel", []) => {
            Term::new(format!("nlevel({value})::smallint"), Type::SmallInt)
        }
        (Type::HierarchyId, "GetAncestor", [steps]) => {
            let steps = steps.whole_number().filter(|steps| *steps >= 0)?;
            let sql = format!(
                "CASE WHEN nlevel({value}) > {steps} THEN subpath({value}, 0, nlevel({value}) - {steps}) \
                 WHEN nlevel({value}) = {steps} THEN ''::ltree END"
            );
            Term::new(sql, Type::HierarchyId)
        }
        // An ltree has `.` between levels, `_` within one, and `n` for a minus.
        (Type::HierarchyId, "ToString", []) => {
            let sql = format!(
                "replace('/' || translate(ltree2text({value}), '._n', '/.-') || '/', '//', '/')"
            );
            Term::typed(sql, text_type(true, Some(4000)))
        }
        _ => return None,
    })
}

impl Translator<'_> {
    /// `geography::Point` takes the latitude first, and `geometry::Point` takes x.
    pub(super) fn static_call(
        &mut self,
        of: Type,
        method: &str,
        arguments: Vec<Term>,
    ) -> Option<Term> {
        let [first, second, srid] = arguments.try_into().ok().filter(|_| method == "Point")?;
        let float = DeclaredType::plain(Type::Float, "");
        let (first, second) =
            (self.convert(first, &float, false)?.sql, self.convert(second, &float, false)?.sql);
        let srid = srid.whole_number().filter(|srid| (0..=998_999).contains(srid))?;
        let sql = match of {
            Type::Geography => {
                format!("ST_SetSRID(ST_MakePoint({second}, {first}), {srid})::geography")
            }
            Type::Geometry => format!("ST_SetSRID(ST_MakePoint({first}, {second}), {srid})"),
            _ => return None,
        };
        let mut point = Term::new(sql, of);
        point.point_srid = Some(srid);
        Some(point)
    }
}
