//! A model made by hand, in the layout that DacFx writes.

use std::io::{Cursor, Write};

use sqltypes_bcp::{Bacpac, ObjectKind};

fn link(relationship: &str, name: &str) -> String {
    format!(
        r#"<Relationship Name="{relationship}"><Entry><References Name="{name}"/></Entry></Relationship>"#
    )
}

fn script(property: &str, text: &str) -> String {
    format!(r#"<Property Name="{property}"><Value><![CDATA[{text}]]></Value></Property>"#)
}

fn element(kind: &str, name: &str, inside: &[String]) -> String {
    format!(r#"<Element Type="{kind}" Name="{name}">{}</Element>"#, inside.concat())
}

fn children(relationship: &str, all: &[String]) -> String {
    format!(r#"<Relationship Name="{relationship}"><Entry>{}</Entry></Relationship>"#, all.concat())
}

fn property(name: &str, value: &str) -> String {
    format!(r#"<Property Name="{name}" Value="{value}"/>"#)
}

#[test]
fn defaults_checks_indexes_computed_columns_and_collations_are_kept() {
    let text =
        children("TypeSpecifier", &[element("SqlTypeSpecifier", "", &[link("Type", "[text]")])]);
    let columns = [
        element("SqlSimpleColumn", "[dbo].[T].[a]", &[property("Collation", "Polish_CS_AS"), text]),
        element("SqlComputedColumn", "[dbo].[T].[b]", &[script("ExpressionScript", "(len([a]))")]),
    ];
    let of_table = link("DefiningTable", "[dbo].[T]");
    let descending = [property("IsAscending", "False"), link("Column", "[dbo].[T].[a]")];
    let model = [
        element("SqlDatabaseOptions", "", &[property("Collation", "Greek_CI_AS")]),
        element(
            "SqlCheckConstraint",
            "[dbo].[ck]",
            &[script("CheckExpressionScript", "[a]<>''"), of_table.clone()],
        ),
        element(
            "SqlDefaultConstraint",
            "",
            &[
                script("DefaultExpressionScript", "('x')"),
                of_table,
                link("ForColumn", "[dbo].[T].[a]"),
            ],
        ),
        element(
            "SqlIndex",
            "[dbo].[T].[ix]",
            &[
                children(
                    "ColumnSpecifications",
                    &[element("SqlIndexedColumnSpecification", "", &descending)],
                ),
                link("IndexedObject", "[dbo].[T]"),
            ],
        ),
        element("SqlTable", "[dbo].[T]", &[children("Columns", &columns)]),
        element("SqlView", "[dbo].[V]", &[]),
    ];
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("model.xml", zip::write::SimpleFileOptions::default()).unwrap();
    write!(zip, "<Model>{}</Model>", model.concat()).unwrap();

    let bacpac = Bacpac::read(zip.finish().unwrap()).unwrap();
    let definition = bacpac.tables()[0].definition();
    assert_eq!(definition.default_collation.as_deref(), Some("Greek_CI_AS"));
    assert_eq!(definition.columns[0].collation(), Some("Polish_CS_AS"));
    assert_eq!(definition.columns[0].default().unwrap().expression, "('x')");
    assert_eq!(definition.computed_columns[0].expression, "(len([a]))");
    assert_eq!(definition.checks[0].expression, "[a]<>''");
    assert!(definition.indexes[0].columns[0].is_descending);
    let kinds: Vec<_> = bacpac.objects().iter().map(|object| object.kind.clone()).collect();
    assert_eq!(
        kinds,
        [ObjectKind::Check, ObjectKind::Default, ObjectKind::Index, ObjectKind::View]
    );
}
