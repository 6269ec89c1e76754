//! Sends a geography and a hierarchyid through tiberius, and reads them back.
//!
//! Give it an ADO.NET connection string. It is compiled with the project, but has never been run
//! against a server. Most servers also need one of tiberius's TLS features.

use sqltypes::{Geography, HierarchyId};
use tiberius::{Client, Config};
use tokio::net::TcpStream;
use tokio_util::compat::TokioAsyncWriteCompatExt;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config =
        Config::from_ado_string(&std::env::args().nth(1).ok_or("expected a connection string")?)?;
    let socket = TcpStream::connect(config.get_addr()).await?;
    let mut client = Client::connect(config, socket.compat_write()).await?;

    let (place, node) = (Geography::from_xy(-122.25, 47.5)?, "/1/2/".parse::<HierarchyId>()?);
    let query =
        "SELECT CAST(@P1 AS geography).STBuffer(100), CAST(@P2 AS hierarchyid).GetAncestor(1)";
    for row in client.query(query, &[&place, &node]).await?.into_first_result().await? {
        println!("{:?} {:?}", row.try_get::<Geography, _>(0)?, row.try_get::<HierarchyId, _>(1)?);
    }
    Ok(())
}
