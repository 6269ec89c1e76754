//! Sends a geography and a hierarchyid through mssql-client, and reads them back. Give it a
//! connection string.

use mssql_client::{Client, Config};
use sqltypes::{Geography, HierarchyId};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let address = std::env::args().nth(1).ok_or("expected a connection string")?;
    let mut client = Client::connect(Config::from_connection_string(&address)?).await?;

    let place = Geography::from_xy(-122.25, 47.5)?;
    let node = "/1/2/".parse::<HierarchyId>()?;
    let query =
        "SELECT CAST(@p1 AS geography).STBuffer(100), CAST(@p2 AS hierarchyid).GetAncestor(1)";
    for row in client.query(query, &[&place, &node]).await?.collect_all().await? {
        let place = row.get::<Option<Geography>>(0)?;
        let node = row.get::<Option<HierarchyId>>(1)?;
        println!("{:?} {:?}", place.map(|it| it.to_wkt()), node.map(|it| it.to_path()));
    }
    Ok(())
}
