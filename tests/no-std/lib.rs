//! Built with `--cfg bare`, this has its own panic handler, which clashes with std's if any
//! dependency links it. That needs no extra target installed.
#![no_std]

pub use sqltypes_hierarchyid::HierarchyId;

#[cfg(bare)]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
