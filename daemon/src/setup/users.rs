//! The local users whom the daemon trusts.

use carhost_catalog::Diagnostic;

use super::config::{BridgeConfig, User};
use super::config_file::ConfigFile;

pub(crate) struct Users {
    admins: Vec<u32>,
    webviews: Vec<u32>,
}

impl Users {
    /// A user that this machine lacks is a warning, since a file is often checked away from its head unit.
    pub(super) fn resolve(config: &BridgeConfig, file: &ConfigFile, warnings: &mut Vec<Diagnostic>) -> Self {
        let mut ids = |key, users: &[User]| -> Vec<u32> {
            let id = |user: &User| match user {
                User::Id(id) => Some(*id),
                User::Name(name) => id_of(name).or_else(|| {
                    warnings
                        .push(file.problem(&["bridge", key], format!("this machine has no user {name:?}")));
                    None
                }),
            };
            users.iter().filter_map(id).collect()
        };
        let mut admins = ids("admin_users", &config.admin_users);
        admins.extend([0, rustix::process::geteuid().as_raw()]);
        Self { admins, webviews: ids("webview_users", &config.webview_users) }
    }

    pub(crate) fn is_admin(&self, uid: u32) -> bool {
        self.admins.contains(&uid)
    }

    /// Whether this user's word on which app it runs is believed.
    pub(crate) fn is_trusted(&self, uid: u32) -> bool {
        self.is_admin(uid) || self.webviews.contains(&uid)
    }
}

fn id_of(name: &str) -> Option<u32> {
    let user = nix::unistd::User::from_name(name).ok().flatten();
    user.map(|user| user.uid.as_raw()).or_else(|| name.parse().ok())
}
