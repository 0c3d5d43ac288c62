//! Plugins that are processes on the Unix socket: `host.register`, and the way of a call to them.

mod failure;
mod link;
mod registration;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use link::{Link, Request, Turns};
use registration::Registration;

use crate::bridge::{Bridge, Call, CallError, Handler, Outcome, Plugin, Repeats, Reply, Rule, Session};
use crate::lock;

const MAX_PLUGINS_PER_CONNECTION: usize = 64;

/// The connections that have registered a plugin, by session.
type Processes = Arc<Mutex<HashMap<u64, Process>>>;

struct Process {
    link: Arc<Link>,
    plugins: Vec<Registration>,
}

/// `host.register`.
pub(crate) fn register_handler() -> Handler {
    let processes = Processes::default();
    // A replayed reply would tell a restarted plugin that it is registered when it is not.
    Handler::immediate(Rule::Admin, move |call| register(&processes, call)).repeats(Repeats::Subscription)
}

fn register(processes: &Processes, call: &Call) -> Outcome {
    let (bridge, session) = (&call.bridge, &call.session);
    let wanted = Registration::parse(call)?;
    let mut all = lock(processes);
    let own = all.get(&session.id).map_or(&[][..], |process| &process.plugins);
    let earlier = own.iter().position(|plugin| plugin.name == wanted.name);
    wanted.check_names_are_free(&bridge.registry, earlier.is_some())?;
    if earlier.is_none() && own.len() >= MAX_PLUGINS_PER_CONNECTION {
        let what = "plugins on one connection";
        return Err(CallError::too_many("host/too-many-plugins", what, MAX_PLUGINS_PER_CONNECTION));
    }

    let process = all
        .entry(session.id)
        .or_insert_with(|| Process { link: connect(processes, bridge, session), plugins: Vec::new() });
    if let Some(earlier) = earlier {
        process.plugins.swap_remove(earlier).names().for_each(|name| bridge.registry.remove(name));
    }
    let plugin = Arc::new(stand_in(&wanted, &process.link));
    wanted.names().for_each(|name| bridge.registry.insert(name, plugin.clone()));
    tracing::info!(plugin = wanted.name, "plugin registered: {}", wanted.name);
    process.plugins.push(wanted);
    Ok(Reply::done())
}

/// Makes a connection a plugin's, until it ends.
fn connect(processes: &Processes, bridge: &Arc<Bridge>, session: &Arc<Session>) -> Arc<Link> {
    let (link, mut requests) = Link::new();
    let answered = link.clone();
    session.on_answer.get_or_init(|| Box::new(move |answer| answered.take_answer(&answer)));

    let (processes, bridge, session) = (processes.clone(), bridge.clone(), session.clone());
    tokio::spawn(async move {
        let deliver = async {
            while let Some(request) = requests.recv().await {
                session.outbox.room().await;
                session.outbox.send(request);
            }
        };
        tokio::select! {
            () = session.closed() => {}
            () = deliver => {}
        }
        let Some(process) = lock(&processes).remove(&session.id) else { return };
        for plugin in &process.plugins {
            plugin.names().for_each(|name| bridge.registry.remove(name));
            tracing::info!(plugin = plugin.name, "plugin left: {}", plugin.name);
        }
        process.link.close();
    });
    link
}

/// What stands in the registry for a plugin: handlers that pass each call on.
fn stand_in(plugin: &Registration, link: &Arc<Link>) -> Plugin {
    let turns = plugin.serial.then(Arc::<Turns>::default);
    let handler = |action: &String| {
        let (name, action, link, turns) = (plugin.name.clone(), action.clone(), link.clone(), turns.clone());
        // The grant is that of the plugin's own name, whichever name was called.
        Handler::new(Rule::Grant(name.clone()), move |mut call: Call| {
            let args = std::mem::take(&mut call.args);
            let request = link.request(&name, &action, &args, call.caller().app_id());
            pass_on(call, request, link.clone(), turns.clone())
        })
    };
    let handlers = plugin.actions.iter().map(|action| (action.clone(), handler(action))).collect();
    Plugin { name: plugin.name.clone(), built_in: false, handlers }
}

async fn pass_on(call: Call, request: Request, link: Arc<Link>, turns: Option<Arc<Turns>>) -> Outcome {
    let value = link.call(request, turns.as_deref(), Box::new(move |note| call.progress(note))).await?;
    Ok(Reply::new(&value))
}
