//! The npm package and the page.

use std::fs;

use super::release::{
    Release, THIRD_PARTY_LICENCES, VALUE, VERSION, expect_answer, expect_licences,
    write_third_party_licences,
};
use crate::shell::{Result, Run, command, target};
use crate::web::{self, npm};

/// The files of the built site that only the npm package needs.
const ONLY_FOR_NPM: [&str; 5] =
    ["README.md", "package.json", "sqltypes.d.ts", "sqltypes.js", "types"];

pub(super) fn package_and_page(release: &Release) -> Result {
    web::build()?;
    write_third_party_licences("sqltypes-web", &target().join("web").join(THIRD_PARTY_LICENCES))?;
    package(release)?;
    page(release)
}

fn package(release: &Release) -> Result {
    npm("pack --silent --pack-destination").arg(&release.folder).arg(target().join("web")).run()?;
    fs::write(release.scratch.join("package.json"), "{}")?;
    let package = release.folder.join(format!("sqltypes-web-{VERSION}.tgz"));
    release.outside(npm("install --silent --offline")).arg(package).run()?;
    expect_licences(&release.scratch.join("node_modules/sqltypes-web"))?;
    let program = format!(
        "import {{ decode }} from 'sqltypes-web'; console.log(decode('geography', '{VALUE}'))"
    );
    expect_answer(release.outside(command("node", "--input-type=module --eval")).arg(program))
}

fn page(release: &Release) -> Result {
    let name = format!("sqltypes-page-{VERSION}");
    let folder = release.scratch.join(&name);
    fs::create_dir(&folder)?;
    for entry in fs::read_dir(target().join("web"))? {
        let entry = entry?;
        if !ONLY_FOR_NPM.iter().any(|name| entry.file_name() == *name) {
            fs::copy(entry.path(), folder.join(entry.file_name()))?;
        }
    }
    release.archive(&name)?;
    web::install_browser()?;
    npm("run test-pictures").env("SITE", folder).run_aside()
}
