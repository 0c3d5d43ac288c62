//! One-use tickets, each of which stands for a cookie on its way to one app.

use std::collections::{HashMap, VecDeque};
use std::sync::Mutex;
use std::time::Duration;

use rustix::rand::{GetRandomFlags, getrandom};
use tokio::time::Instant;

use crate::lock;

const LIFETIME: Duration = Duration::from_secs(30);
const MAX_TICKETS_PER_APP: usize = 1024;

struct Ticket {
    text: String,
    issued: Instant,
    cookie: String,
}

/// By app, oldest first.
#[derive(Default)]
pub(super) struct Tickets(Mutex<HashMap<String, VecDeque<Ticket>>>);

impl Tickets {
    /// `None` while the kernel has no randomness, early in a boot.
    pub(super) fn issue(&self, app: &str, cookie: String) -> Option<String> {
        let mut random = [0; 16];
        getrandom(&mut random, GetRandomFlags::NONBLOCK).ok()?;
        let text = format!("{:032x}", u128::from_ne_bytes(random));
        let mut all = lock(&self.0);
        let tickets = all.entry(app.into()).or_default();
        while tickets.len() >= MAX_TICKETS_PER_APP || tickets.front().is_some_and(Ticket::has_expired) {
            tickets.pop_front();
        }
        tickets.push_back(Ticket { text: text.clone(), issued: Instant::now(), cookie });
        Some(text)
    }

    pub(super) fn redeem(&self, app: &str, text: &str) -> Option<String> {
        let mut all = lock(&self.0);
        let tickets = all.get_mut(app)?;
        let ticket = tickets.remove(tickets.iter().position(|ticket| ticket.text == text)?)?;
        (!ticket.has_expired()).then_some(ticket.cookie)
    }
}

impl Ticket {
    fn has_expired(&self) -> bool {
        self.issued.elapsed() > LIFETIME
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_ticket_lasts_half_a_minute() {
        let tickets = Tickets::default();
        let [prompt, late] = ["a", "b"].map(|cookie| tickets.issue("shop", cookie.into()).unwrap());
        tokio::time::advance(LIFETIME).await;
        assert_eq!(tickets.redeem("shop", &prompt).unwrap(), "a");
        tokio::time::advance(Duration::from_millis(1)).await;
        assert_eq!(tickets.redeem("shop", &late), None);
    }

    #[tokio::test(start_paused = true)]
    async fn past_the_limit_an_app_loses_its_own_oldest_ticket() {
        let tickets = Tickets::default();
        let issue = |app| tickets.issue(app, String::new()).unwrap();
        let other = issue("news");
        let own: Vec<_> = (0..=MAX_TICKETS_PER_APP).map(|_| issue("shop")).collect();
        assert!(tickets.redeem("shop", &own[0]).is_none());
        assert!(tickets.redeem("shop", &own[1]).is_some());
        assert!(tickets.redeem("news", &other).is_some());
    }
}
