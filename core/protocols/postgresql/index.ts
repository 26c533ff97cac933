import type { Definition } from '../../decode/definition.ts';
import { isBetween, startingWith, u16, u32, u8 } from '../common/matching.ts';
import { TLS } from '../tls/index.ts';
import { pgsql } from './tree.ts';

/** In place of a version: the requests to cancel a query, for TLS, and for GSSAPI. */
const [FIRST_REQUEST, LAST_REQUEST] = [80877102, 80877104];
const MAJOR_VERSION = 3;

/** The start-up message: its own length, a version, and parameters that end in an empty name. */
export const POSTGRESQL: Definition = {
  name: 'pgsql',
  application: 'postgresql',
  ports: [['postgresql', 'tcp', 5432, 12321]],
  signature: startingWith('tcp', '\0', (payload) => {
    if (u32(payload, 0) !== payload.length) return false;
    if (isBetween(u32(payload, 4), FIRST_REQUEST, LAST_REQUEST)) return true;
    const namesParameter = u8(payload, 8) >= 0x41 && u16(payload, payload.length - 2) === 0;
    return u16(payload, 4) === MAJOR_VERSION && u8(payload, 6) === 0 && namesParameter;
  }),
  upgrades: [TLS],
  trees: [{ transport: 'tcp', tree: pgsql, ports: [5432] }],
};
