import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIPv4 } from 'node:net';
import { SNMPV2_MIB } from '../../mibs/snmpv2-mib.ts';
import { formatOid, startsWith } from '../rmon/mib/oid.ts';
import type { Notification } from '../rmon/mib/notification.ts';
import { MAX_INTEGER32, textOf, type Varbind, varbindOf } from '../rmon/mib/values.ts';
import { BerReader, BerWriter, Tag } from './ber.ts';
import type { Endpoint } from './endpoint.ts';
import type { Engine } from './engine.ts';
import { library, libraryUser, type LibraryVarbind } from './library.ts';
import { encodeCommunityMessage, encodePdu, PduType, Version } from './message.ts';
import type { Security } from './targets.ts';
import { levelOf, sealV3Message } from './usm.ts';
import { encodeVarbinds } from './varbinds.ts';

const ENTERPRISE_SPECIFIC = 6;
/** An inform is sent after 0, 1, 3 and 7 seconds, and given up after 15. */
const INFORM_RETRIES = { retries: 3, timeout: 1000, backoff: 2 };

export interface Destination {
  readonly endpoint: Endpoint;
  readonly type: 'trap' | 'inform';
  readonly security: Security;
}

/** A notification with the sysUpTime at which it was raised. */
export interface Raised extends Notification {
  readonly ticks: number;
}

/** Resolves once a trap has left or an inform is acknowledged. `stopped` gives up on an inform. */
export async function deliver(raised: Raised, to: Destination, engine: Engine, stopped: AbortSignal): Promise<void> {
  const { address } = await lookup(to.endpoint.host);
  const transport = isIPv4(address) ? 'udp4' : 'udp6';
  if (to.type === 'inform')
    return inform(raised, { ...to, endpoint: { ...to.endpoint, host: address } }, transport, stopped);
  const socket = createSocket(transport);
  try {
    // Connecting tells which of our addresses the trap leaves from, which SNMPv1 wants inside it.
    socket.connect(to.endpoint.port, address);
    await once(socket, 'connect');
    socket.on('error', () => {});
    const trap = encodeTrap(raised, to.security, socket.address().address, engine);
    await new Promise<void>((sent, failed) => socket.send(trap, (error) => (error ? failed(error) : sent())));
  } finally {
    socket.close();
  }
}

function encodeTrap(raised: Raised, security: Security, ownAddress: string, engine: Engine): Buffer {
  if (security.version === 'v1') {
    return encodeCommunityMessage(Version.v1, security.community, encodeV1Trap(raised, ownAddress));
  }
  const { sysUpTime, snmpTrapOID } = SNMPV2_MIB.scalars;
  const head = [varbindOf(sysUpTime, [0], raised.ticks), varbindOf(snmpTrapOID, [0], raised.type.oid)];
  const id = randomInt(MAX_INTEGER32);
  const pdu = encodePdu(PduType.trap, id, encodeVarbinds([...head, ...raised.varbinds]));
  if (security.version !== 'v3') return encodeCommunityMessage(Version.v2c, security.community, pdu);
  if (!engine.isReady()) throw new Error(engine.problem);
  const { user } = security;
  return sealV3Message({ messageId: id, userName: Buffer.from(user.name), level: levelOf(user), user }, pdu, engine);
}

/** RFC 3584, section 3.2, has no translation for a notification that holds a Counter64. */
export const fitsV1 = ({ varbinds }: Notification): boolean => varbinds.every(({ type }) => type !== 'Counter64');

function encodeV1Trap({ type: { oid }, ticks, varbinds }: Raised, ownAddress: string): Buffer {
  const last = oid[oid.length - 1];
  const standard = startsWith(oid, SNMPV2_MIB.nodes.snmpTraps);
  const enterprise = standard ? SNMPV2_MIB.nodes.snmpTraps : oid.slice(0, oid.at(-2) === 0 ? -2 : -1);
  const writer = new BerWriter();
  return writer.nested(PduType.trapV1, () => {
    writer.oid(enterprise).octets(isIPv4(ownAddress) ? ownAddress.split('.').map(Number) : [0, 0, 0, 0], Tag.IpAddress);
    writer.integer(standard ? last - 1 : ENTERPRISE_SPECIFIC).integer(standard ? 0 : last);
    writer.integer(ticks >>> 0, Tag.TimeTicks).octets(encodeVarbinds(varbinds), Tag.Sequence);
  }).bytes;
}

function libraryVarbind({ oid, type, value }: Varbind): LibraryVarbind {
  const named = { oid: formatOid(oid), type: Tag[type] };
  if (typeof value === 'number') return { ...named, value };
  if (typeof value === 'bigint') {
    return {
      ...named,
      value: Buffer.from(new BerReader(new BerWriter().counter64(value).bytes).contents(Tag.Counter64)),
    };
  }
  if (type !== 'OctetString') return { ...named, value: value.join('.') };
  // The library can write an empty string, but not an empty buffer.
  return { ...named, value: value.length > 0 ? Buffer.from(value) : '' };
}

/** A session each, so that a receiver that has restarted or changed its engine ID is discovered anew. */
async function inform(
  raised: Raised,
  to: Destination,
  transport: 'udp4' | 'udp6',
  stopped: AbortSignal,
): Promise<void> {
  stopped.throwIfAborted();
  const { security, endpoint } = to;
  const options = { ...INFORM_RETRIES, transport, port: endpoint.port, trapPort: endpoint.port };
  const session =
    security.version === 'v3'
      ? library.createV3Session(endpoint.host, libraryUser(security.user), { ...options, version: library.Version3 })
      : library.createSession(endpoint.host, textOf(security.community), { ...options, version: library.Version2c });
  // An answer that can't be decoded is no answer.
  session.on('error', () => {});
  const finished = new AbortController();
  try {
    await new Promise<void>((acknowledged, failed) => {
      stopped.addEventListener('abort', () => failed(stopped.reason), { signal: finished.signal });
      // The library takes a time of 0 for "not given", and would send its own.
      const upTime = raised.ticks >>> 0 || 1;
      session.inform(formatOid(raised.type.oid), raised.varbinds.map(libraryVarbind), { upTime }, (error) =>
        error ? failed(error) : acknowledged(),
      );
    });
  } finally {
    finished.abort();
    session.close();
  }
}
