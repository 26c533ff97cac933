import type { Definition } from '../decode/definition.ts';
import { startingWith, u8 } from './common/matching.ts';

const VERSION = 3;
/** The version, and a block of 1,536 octets. */
const OPENING = 1537;

/** The client sends exactly its opening, and waits for the server's. The scratch counts the client's octets. */
export const RTMP: Definition = {
  name: 'rtmpt',
  application: 'rtmp',
  ports: [['rtmp', 'tcp', 1935, 11745]],
  signature: startingWith('tcp', [VERSION], (payload) => {
    const opens = payload.ordinal === 0 && u8(payload, 0) === VERSION;
    if (!payload.fromClient) return opens && payload.scratch === OPENING;
    if (opens || payload.scratch > 0) payload.scratch += payload.length;
    return false;
  }),
};
