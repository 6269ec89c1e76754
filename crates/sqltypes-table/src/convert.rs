//! From an input to an output, or to a file for each of its tables.

use std::collections::HashSet;
use std::path::Path;

use sqltypes::{Error, Result};
use sqltypes_core::bail;

use crate::event::Summary;
use crate::form::Form;
use crate::input::Input;
use crate::options::Options;
use crate::output::{Output, OutputFile};
use crate::pipeline::Pipeline;
use crate::plan::draft::Purpose;
use crate::sink::Sink;
use crate::source::open::Opened;

/// Converts one table. An output file appears whole, or not at all.
pub fn convert<'a>(
    input: impl Into<Input>,
    output: impl Into<Output<'a>>,
    form: Form,
    options: &Options,
) -> Result<Summary> {
    let input = input.into();
    check_form(form, options)?;
    let out = OutputFile::create(output.into(), Some(&input))?;
    let rejects = options
        .rejects
        .as_ref()
        .map(|path| OutputFile::create(path.into(), Some(&input)))
        .transpose()?;
    if rejects.as_ref().is_some_and(|rejects| out.collides_with(rejects)) {
        bail!(InvalidArgument, "the rejects and the output cannot be the same file");
    }
    let mut opened = Opened::new(input, options)?;
    let table = opened.chosen(options.table.as_deref(), form == Form::Sql)?;
    let purpose = Purpose { form: Some(form), is_one_of_many: false };
    write(Pipeline::new(&mut opened, table, purpose, rejects, options)?, out)
}

/// Converts every table, or the one that the options name, to a file in `folder`, which is made.
///
/// It gives each table's name and result, since one that fails does not stop the others.
pub fn convert_all(
    input: impl Into<Input>,
    folder: impl AsRef<Path>,
    form: Form,
    options: &Options,
) -> Result<Vec<(String, Result<Summary>)>> {
    let (input, folder) = (input.into(), folder.as_ref());
    check_form(form, options)?;
    if options.rejects.is_some() {
        bail!(InvalidArgument, "a file of rejects is for one table and one output file");
    }
    let original =
        input.path().map(Input::from).or_else(|| input.is_standard_input.then(Input::standard));
    let mut opened = Opened::new(input, options)?;
    let names = opened.names();
    let tables = match &options.table {
        Some(wanted) => vec![opened.chosen(Some(wanted), form == Form::Sql)?],
        None => (0..names.len()).collect(),
    };
    let purpose = Purpose { form: Some(form), is_one_of_many: tables.len() > 1 };
    if purpose.is_one_of_many {
        opened.check_requests(options)?;
    }
    std::fs::create_dir_all(folder).map_err(|error| {
        Error::io(error).within(format_args!("cannot make {}", folder.display()))
    })?;
    let (mut results, mut taken) = (Vec::new(), HashSet::new());
    for table in tables {
        options.check_interrupt()?;
        let name = names[table].to_string();
        let path = folder.join(format!("{}.{}", file_stem(&name, &mut taken), form.extension()));
        let out = OutputFile::create(path.into(), original.as_ref());
        results.push((
            name,
            out.and_then(|out| {
                write(Pipeline::new(&mut opened, table, purpose, None, options)?, out)
            }),
        ));
    }
    Ok(results)
}

fn check_form(form: Form, options: &Options) -> Result<()> {
    if form == Form::GeoJson && options.encode {
        bail!(InvalidArgument, "the option encode cannot write GeoJSON");
    }
    Ok(())
}

fn write(mut pipeline: Pipeline, out: OutputFile<'_>) -> Result<Summary> {
    let mut sink = Sink::new(out, &pipeline.plan, &pipeline.renderer)?;
    while let Some(body) = pipeline.next()? {
        sink.write(body)?;
    }
    let (mut out, warnings) = sink.finish(&pipeline.plan, &pipeline.geo)?;
    pipeline.summary.warnings += warnings;
    // Neither file takes its name until both are safely written.
    out.sync()?;
    pipeline.finish()?;
    out.finish().map(|()| pipeline.summary)
}

/// A name that is one file on any system, and differs in more than letter case from those taken.
fn file_stem(table: &str, taken: &mut HashSet<String>) -> String {
    let safe = |it: char| if it.is_alphanumeric() || " .-_()".contains(it) { it } else { '_' };
    let stem: String = table[..table.floor_char_boundary(180)].chars().map(safe).collect();
    let mut stem = stem.trim_matches(['.', ' ']).replace("..", "__");
    let first = stem.split('.').next().unwrap_or("").trim_end().to_ascii_uppercase();
    let is_device = ["CON", "PRN", "AUX", "NUL"].contains(&&*first)
        || first.len() == 4
            && ["COM", "LPT"].iter().any(|it| first.starts_with(it))
            && first.ends_with(char::is_numeric);
    if is_device || stem.is_empty() || stem.starts_with('-') {
        stem.insert(0, '_');
    }
    let numbered = (2..).map(|number| format!("{stem}_{number}"));
    [stem.clone()]
        .into_iter()
        .chain(numbered)
        .find(|it| taken.insert(it.to_lowercase()))
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_name_leaves_the_folder_or_meets_another() {
        let mut taken = Default::default();
        let stems = ["dbo.A", "DBO.a", "../../x", "C:\\y", "con.t", "..", "a\0b"]
            .map(|it| super::file_stem(it, &mut taken));
        assert_eq!(stems, ["dbo.A", "DBO.a_2", "____x", "C__y", "_con.t", "_", "a_b"]);
    }
}
