//! The tests that cross crates, in one binary.

mod convert_backups;
mod convert_bacpac;
mod convert_databases;
mod convert_files;
mod convert_guesses;
mod convert_looking;
mod convert_pages;
mod convert_postgres;
mod convert_reading;
mod convert_script_values;
mod convert_scripts;
mod convert_sources;
mod convert_writing;
mod damage;
mod drivers;
mod golden;
mod interruptions;
mod limits;
mod make_valid;
mod pasted;
mod spatial_formats;
mod values_command;
mod windows;
mod xml_formats;
