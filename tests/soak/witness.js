// The well-behaved client. It must hear every change, in order, across reloads too.
import { Client } from './client.js';

export async function connectWitness(daemon, transport) {
  const client = await Client.connect(daemon, transport);
  const witness = { client, transport, changes: 0, faults: 0, firstFault: '' };
  client.onSignal = (name, value, before) => {
    if (before === undefined && value === null) return;
    witness.changes++;
    if (value === (before ?? -1) + 1) return;
    witness.faults++;
    witness.firstFault ||= `${name} went from ${before} to ${value}`;
  };
  await client.subscribe(0);
  return witness;
}
