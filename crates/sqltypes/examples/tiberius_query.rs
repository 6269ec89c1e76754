//! Sends a geography and a hierarchyid through tiberius, and reads them back.
//!
//! Give it an ADO.NET connection string. It has been run against a stand-in, and never against a
//! real server. Most servers also need one of tiberius's TLS features.

use sqltypes::{Geography, HierarchyId};
use tiberius::{Client, Config, Query};
use tokio::net::TcpStream;
use tokio_util::compat::TokioAsyncWriteCompatExt;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config =
        Config::from_ado_string(&std::env::args().nth(1).ok_or("expected a connection string")?)?;
    let socket = TcpStream::connect(config.get_addr()).await?;
    let mut client = Client::connect(config, socket.compat_write()).await?;

    let place = Geography::from_xy(-122.25, 47.5)?;
    let node = "/1/2/".parse::<HierarchyId>().ok();
    let mut query = Query::new(
        "SELECT CAST(@P1 AS geography).STBuffer(100), CAST(@P2 AS hierarchyid).GetAncestor(1)",
    );
    query.bind(&place);
    // A value that may be NULL goes as its bytes.
    query.bind(node.as_ref().map(HierarchyId::as_bytes));
    for row in query.query(&mut client).await?.into_first_result().await? {
        let (place, node) = (row.try_get::<Geography, _>(0)?, row.try_get::<HierarchyId, _>(1)?);
        println!("{:?} {:?}", place.map(|it| it.to_wkt()), node.map(|it| it.to_path()));
    }
    Ok(())
}
