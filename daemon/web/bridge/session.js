// Ends `today.establishSession`. Only an HTTP response can set an HttpOnly cookie, so the socket
// gives a one-use ticket and the page posts it to its own origin.
/* exported redeemingTicket */

const REDEEM_TIMEOUT_MS = 10_000;

/**
 * @param {OnReply} onReply Gets `{ok}` in place of the ticket.
 * @returns {OnReply}
 */
function redeemingTicket(onReply) {
  return (reply) => {
    if (reply.kind === 'ok' && reply.value.ticket) redeem(reply.value.ticket).then((ok) => onReply(okReply({ ok })));
    else onReply(reply);
  };
}

/** @param {string} ticket */
async function redeem(ticket) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), REDEEM_TIMEOUT_MS);
  try {
    // The URL is whole because the page may have a <base>. Under `no-referrer`, its Origin would go as "null".
    const url = `${location.origin}/__carhost/session`;
    return (await fetch(url, { method: 'POST', body: ticket, referrerPolicy: 'origin', signal: abort.signal })).ok;
  } catch {
    return false;
  } finally {
    clearTimeout(timer);
  }
}
