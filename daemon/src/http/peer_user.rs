//! Which local user holds the other end of a loopback connection. TCP has no `SO_PEERCRED`.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::net::{IpAddr, SocketAddr};

use super::Ends;

/// The kernel writes the table in pieces, and may pass over a row while other sockets come and go.
const ATTEMPTS: usize = 3;
const ESTABLISHED: &str = "01";

pub(super) async fn find(ends: Ends) -> Option<u32> {
    let search = move || (0..ATTEMPTS).find_map(|_| search("tcp", ends).or_else(|| search("tcp6", ends)));
    tokio::task::spawn_blocking(search).await.ok()?
}

fn search(table: &str, ends: Ends) -> Option<u32> {
    let rows = BufReader::new(File::open(format!("/proc/self/net/{table}")).ok()?).lines();
    rows.map_while(Result::ok).find_map(|row| user_in(&row, ends))
}

fn user_in(row: &str, ends: Ends) -> Option<u32> {
    let [_, local, remote, state, _, _, _, uid, _, inode, ..] =
        row.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return None;
    };
    // A socket that its process has closed lingers without an inode, and shows as root's.
    let is_held = state == ESTABLISHED && inode != "0";
    (is_held && address(local)? == ends.peer && address(remote)? == ends.local).then(|| uid.parse().ok())?
}

/// The address is in 32-bit words of the machine's byte order.
fn address(text: &str) -> Option<SocketAddr> {
    let (ip, port) = text.split_once(':')?;
    let mut bytes = Vec::new();
    for start in (0..ip.len()).step_by(8) {
        bytes.extend(u32::from_str_radix(ip.get(start..start + 8)?, 16).ok()?.to_ne_bytes());
    }
    let ip = match <[u8; 4]>::try_from(bytes) {
        Ok(v4) => IpAddr::from(v4),
        Err(bytes) => IpAddr::from(<[u8; 16]>::try_from(bytes).ok()?).to_canonical(),
    };
    Some(SocketAddr::new(ip, u16::from_str_radix(port, 16).ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_clients_own_live_socket_names_a_user() {
        let ends =
            Ends { local: "127.0.0.1:8099".parse().unwrap(), peer: "127.0.0.1:40000".parse().unwrap() };
        let user = |ends_and_state, inode| {
            user_in(
                &format!("0: {ends_and_state} 00000000:00000000 00:00000000 00000000 1000 0 {inode} 1"),
                ends,
            )
        };
        assert_eq!(user("0100007F:9C40 0100007F:1FA3 01", 7), Some(1000));
        assert_eq!(
            user("0000000000000000FFFF00000100007F:9C40 0000000000000000FFFF00000100007F:1FA3 01", 7),
            Some(1000)
        );
        assert_eq!(user("0100007F:1FA3 0100007F:9C40 01", 7), None);
        assert_eq!(user("0100007F:9C40 0100007F:1FA3 05", 7), None);
        assert_eq!(user("0100007F:9C40 0100007F:1FA3 01", 0), None);
    }
}
