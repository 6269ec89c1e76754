//! The names of coordinate reference systems.

/// The SRID of `EPSG:25832`, of OGC's URNs and URIs for such a code, or of OGC's own three systems.
pub fn srid_of_crs_name(name: &str) -> Option<i32> {
    let mut parts = name.trim().trim_end_matches('/').rsplit([':', '/', '#']);
    let code = parts.next()?;
    let own = [("CRS84", 4326), ("CRS84h", 4979), ("CRS83", 4269), ("CRS27", 4267)];
    let is_epsg =
        |part: &str| ["EPSG", "epsg.xml", "srid"].iter().any(|it| it.eq_ignore_ascii_case(part));
    match own.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(code)) {
        Some((_, srid)) => Some(srid),
        None => code.parse().ok().filter(|_| parts.any(is_epsg)),
    }
}

/// Whether an SRID is in the ranges that hold all geography SRIDs of Microsoft.SqlServer.Types 16.
pub fn may_be_geography_srid(srid: i32) -> bool {
    matches!(srid, 4120..=4999 | 7843 | 7844 | 104_001)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_usual_spelling_is_known() {
        for (name, srid) in [
            ("EPSG:25832", Some(25832)),
            ("urn:ogc:def:crs:EPSG::3857", Some(3857)),
            ("http://www.opengis.net/def/crs/EPSG/0/27700", Some(27700)),
            ("http://www.opengis.net/def/crs/OGC/1.3/CRS84", Some(4326)),
            ("ESRI:102100", None),
        ] {
            assert_eq!(super::srid_of_crs_name(name), srid, "{name}");
        }
    }
}
