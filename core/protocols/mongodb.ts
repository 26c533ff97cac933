import type { Definition } from '../decode/definition.ts';
import { certainly, isBetween, u32, u8 } from './common/matching.ts';

const [QUERY, COMPRESSED, MESSAGE] = [2004, 2012, 2013];
const LONGEST_MESSAGE = 48_000_000;
const KNOWN_MESSAGE_FLAGS = 0x10003;

/** A header of length, request, the request that it answers, and operation. All are little-endian. */
export const MONGODB: Definition = {
  name: 'mongo',
  application: 'mongodb',
  ports: [['mongodb', 'tcp', 27017, 13057]],
  signature: certainly('tcp', (payload) => {
    const operation = u32(payload, 12, true);
    if (operation < QUERY || !isBetween(u32(payload, 0, true), payload.length, LONGEST_MESSAGE)) return false;
    const next = u32(payload, 16, true);
    if (operation === MESSAGE) return (next & ~KNOWN_MESSAGE_FLAGS) === 0 && u8(payload, 20) <= 1;
    if (operation === COMPRESSED) return next === MESSAGE || next === QUERY;
    // A request answers none, which drivers write as 0 or as -1.
    return operation === QUERY && isBetween(u32(payload, 8) | 0, -1, 0);
  }),
};
