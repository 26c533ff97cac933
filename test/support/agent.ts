import { Agent } from '../../core/snmp/agent.ts';
import { BerReader, BerWriter, Tag } from '../../core/snmp/ber.ts';
import { Engine } from '../../core/snmp/engine.ts';
import { loadLibrary } from '../../core/snmp/library.ts';
import { encodePdu } from '../../core/snmp/message.ts';
import { Counters } from '../../core/snmp/objects.ts';
import { userSchema } from '../../core/snmp/settings.ts';
import { Level, sealV3Message } from '../../core/snmp/usm.ts';
import { testProbe } from './probe.ts';

await loadLibrary();

export const WRITER = Buffer.from('writer');
export const OPS = userSchema.parse({
  name: 'ops',
  authPassword: 'auth-pass',
  privacyPassword: 'priv-pass',
  access: 'write',
});

/** An engine whose clock stands still. */
export const engineAt = (boots: number, time: number): Engine =>
  Object.defineProperty(new Engine(Buffer.from('80001f88050102', 'hex'), boots), 'time', { value: time });

/** An agent in this process, with the community `writer` and the user `ops`. */
export function testAgent(engine = engineAt(3, 1000)) {
  const tested = testProbe();
  const counters = new Counters();
  counters.serve(tested.probe.registry);
  const agent = new Agent(engine, counters, () => tested.probe.registry);
  agent.credentials = { communities: [{ name: 'writer', access: 'write' }], users: [OPS] };
  const faults: unknown[] = [];
  agent.failed.listen((fault) => faults.push(fault));
  return { ...tested, agent, engine, faults, respond: (datagram: Uint8Array) => agent.respond(datagram, '127.0.0.1') };
}

export type RawVarbind = readonly [oid: readonly number[], tag?: number, contents?: ArrayLike<number>];

export function requestPdu(type: number, varbinds: readonly RawVarbind[], nonRepeaters = 0, repetitions = 0): Buffer {
  const writer = new BerWriter();
  for (const [oid, tag = Tag.Null, contents = []] of varbinds) {
    writer.nested(Tag.Sequence, () => writer.oid(oid).octets(contents, tag));
  }
  return encodePdu(type, 77, writer.bytes, nonRepeaters, repetitions);
}

export const asOps = (pdu: Uint8Array, engine: Engine): Buffer =>
  sealV3Message({ messageId: 5, userName: Buffer.from('ops'), level: Level.authPriv, user: OPS }, pdu, engine);

/** The error status and index of a v1 or v2c answer, and the size of its varbinds. */
export function outcomeOf(answer: Uint8Array) {
  const body = new BerReader(answer).enter();
  body.integer();
  body.octets();
  const pdu = body.enter(body.nextTag);
  pdu.integer();
  return { status: pdu.integer(), index: pdu.integer(), size: pdu.contents(Tag.Sequence).length };
}
