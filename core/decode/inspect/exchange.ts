import { CONNECT } from '../directory/verbs.ts';
import { TcpFlag, type Frame } from '../frame.ts';
import type { Flow } from '../flows/flow.ts';

// The queue of awaited verbs is packed into one small integer: five of six bits each.
const VERB_BITS = 6;
const VERB_MASK = 63;
const QUEUE_BITS = 30;

export function awaitResponse(flow: Flow, verb: number): void {
  if (flow.awaited >>> (QUEUE_BITS - VERB_BITS) !== 0) flow.awaited >>>= VERB_BITS;
  let shift = 0;
  while (flow.awaited >>> shift !== 0) shift += VERB_BITS;
  flow.awaited |= verb << shift;
}

/** The verb of the request that a response now starting answers. `isFinal` takes it off the queue. */
export function answeredVerb(flow: Flow, isFinal: boolean): number {
  const verb = flow.awaited & VERB_MASK;
  if (isFinal) flow.awaited >>>= VERB_BITS;
  return verb === 0 ? flow.responseVerb : verb;
}

/**
 * Gives a TCP frame the verb that its direction is in the middle of, and says whether it brings data not seen before.
 * A bare acknowledgement counts with the data before it, and the handshakes at both ends count as `connect`.
 */
export function bringsNewData(frame: Frame, flow: Flow): boolean {
  if (frame.payloadLength === 0) {
    if (flow.closing || (frame.tcpFlags & TcpFlag.syn) !== 0) flow.verb = CONNECT;
    return false;
  }
  const { fromClient } = flow;
  flow.verb = fromClient ? flow.requestVerb : flow.responseVerb;
  const sequence = frame.packet.view.getInt32(frame.transportOffset + 4);
  const side = fromClient ? 1 : 2;
  const expected = fromClient ? flow.clientSequence : flow.serverSequence;
  if ((flow.sequenced & side) !== 0 && ((sequence - expected) | 0) < 0) return false;
  flow.sequenced |= side;
  if (fromClient) flow.clientSequence = (sequence + frame.payloadLength) | 0;
  else flow.serverSequence = (sequence + frame.payloadLength) | 0;
  return true;
}
