//! Also makes `cargo test` build the command, which the workspace's other tests run.

use std::process::Command;

#[test]
fn decodes_a_point_near_seattle_longitude_first() {
    let under_emulator = std::env::var_os("SQLTYPES_COMMAND");
    let output = Command::new(under_emulator.unwrap_or(env!("CARGO_BIN_EXE_sqltypes").into()))
        .args(["decode", "geography", "0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0"])
        .output()
        .unwrap();
    assert_eq!(output.stdout, b"POINT (-122.164644615406 47.7869921906598)\n");
}
