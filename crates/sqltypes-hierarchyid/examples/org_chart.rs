//! Builds a small org chart, puts a team between two others, and moves a department.

use std::collections::BTreeMap;

use sqltypes_hierarchyid::{HierarchyId, Result};

type Chart = BTreeMap<HierarchyId, &'static str>;

/// Adds a last child.
fn add(chart: &mut Chart, parent: &HierarchyId, name: &'static str) -> Result<HierarchyId> {
    let mut below = chart.range(parent.subtree()).map(|(id, _)| id);
    let last = below.rfind(|id| id.level() == parent.level() + 1);
    let id = parent.child_between(last, None)?;
    chart.insert(id.clone(), name);
    Ok(id)
}

fn print(chart: &Chart) {
    // The map's order is the tree's, depth first.
    for (id, name) in chart {
        println!("{id:10}{}{name}", "  ".repeat(id.level()));
    }
    println!();
}

fn main() -> Result<()> {
    let root = HierarchyId::root();
    let mut chart = Chart::from([(root.clone(), "Board")]);
    let engineering = add(&mut chart, &root, "Engineering")?;
    let sales = add(&mut chart, &root, "Sales")?;
    let support = add(&mut chart, &engineering, "Support")?;
    add(&mut chart, &support, "Help desk")?;
    chart.insert(root.child_between(Some(&engineering), Some(&sales))?, "Finance");
    print(&chart);

    let new_place = add(&mut chart, &sales, "Support")?;
    let (moving, mut chart): (Chart, Chart) =
        chart.into_iter().partition(|(id, _)| id.is_descendant_of(&support));
    for (id, name) in moving {
        chart.insert(id.reparent(&support, &new_place)?, name);
    }
    print(&chart);
    Ok(())
}
