//! The lengths at which tools cut values.

use sqltypes_core::text::is_cut_by_excel;
use sqltypes_core::{Error, ErrorKind};

/// Names the tool that cuts values at this length, if there is one.
pub(crate) fn explain_cut(error: Error, characters: usize, bytes: usize) -> Error {
    let explanation = match (characters, bytes) {
        _ if !matches!(error.kind(), ErrorKind::Truncated | ErrorKind::Syntax) => return error,
        (43_679, _) => {
            "SSMS cuts a copied cell at 43,679 characters; save the results to a file, or use bcp"
        }
        _ if is_cut_by_excel(characters) => {
            "Excel cuts a cell at this length; use the file as it was before Excel saved it"
        }
        (65_535, _) | (_, 32_767) => {
            "SSMS cuts a value at 32,767 bytes; raise Options > Query Results > Results to Grid > \
             Maximum Characters Retrieved, or use bcp"
        }
        (_, 65_535) => {
            "Azure Data Studio and VS Code cut a value at 65,535 bytes; raise the setting \
             mssql.query.maxCharsToStore, or use bcp"
        }
        (256, _) | (_, 127) => {
            "sqlcmd and SSMS's Results to Text cut a value at 256 characters; use sqlcmd -y 0"
        }
        (_, 1024) => "Invoke-Sqlcmd cuts a value at 1,024 bytes; raise -MaxBinaryLength",
        _ => return error,
    };
    error.explained(explanation)
}
