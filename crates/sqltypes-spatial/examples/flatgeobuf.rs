//! Writes two geography values to FlatGeobuf, and reads them back.

use std::io::Cursor;

use flatgeobuf::{
    FallibleStreamingIterator, FgbCrs, FgbReader, FgbWriter, FgbWriterOptions, GeometryType,
};
use sqltypes_spatial::{BuildOptions, Geography};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let places: [Geography; 2] =
        ["POINT (-122.25 47.5)".parse()?, "POLYGON ((0 0, 1 0, 0 1, 0 0))".parse()?];

    let crs = FgbCrs { code: places[0].srid(), ..FgbCrs::default() };
    let options = FgbWriterOptions {
        crs,
        write_index: false,
        detect_type: false,
        promote_to_multi: false,
        ..FgbWriterOptions::default()
    };
    let mut writer = FgbWriter::create_with_options("places", GeometryType::Unknown, options)?;
    let mut file = Vec::new();
    for place in &places {
        writer.add_feature_geom(place.clone(), |_| {})?;
    }
    writer.write(&mut file)?;

    let mut features = FgbReader::open(Cursor::new(file))?.select_all()?;
    let options = BuildOptions::new().srid(features.header().crs().map_or(4326, |crs| crs.code()));
    for place in &places {
        let found =
            Geography::from_geozero(features.next()?.ok_or("a feature is missing")?, options)?;
        assert_eq!(&found, place);
        println!("{found}");
    }
    Ok(())
}

#[test]
fn it_runs() {
    main().expect("the values come back");
}
