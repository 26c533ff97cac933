import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { BerError, BerReader, BerWriter, decodeInteger, decodeOid, Tag } from '../../../core/snmp/ber.ts';
import { Engine } from '../../../core/snmp/engine.ts';
import { FairQueue, type Sender } from '../../../core/snmp/fair-queue.ts';
import { RecentManagers } from '../../../core/snmp/managers.ts';
import { encodeCommunityMessage, PduType, Version } from '../../../core/snmp/message.ts';
import { Status } from '../../../core/snmp/operations.ts';
import { Level, sealV3Message } from '../../../core/snmp/usm.ts';
import {
  asOps,
  engineAt,
  OPS,
  outcomeOf,
  type RawVarbind,
  requestPdu,
  testAgent,
  WRITER,
} from '../../support/agent.ts';

const hex = (write: (writer: BerWriter) => BerWriter) => write(new BerWriter()).bytes.toString('hex');
const message = (version: number, type: number, varbinds: RawVarbind[]) =>
  encodeCommunityMessage(version, WRITER, requestPdu(type, varbinds));

test('numbers are written in their shortest form, and unsigned ones never look negative', () => {
  expect([0, 127, 128, -128, -129].map((n) => hex((w) => w.integer(n)))).toEqual([
    '020100',
    '02017f',
    '02020080',
    '020180',
    '0202ff7f',
  ]);
  expect(hex((w) => w.integer(2 ** 32 - 1, Tag.Counter32))).toBe('410500ffffffff');
  expect([0n, 2n ** 53n + 1n, 2n ** 64n - 1n].map((n) => hex((w) => w.counter64(n)))).toEqual([
    '460100',
    '460720000000000001',
    '460900ffffffffffffffff',
  ]);
  expect(hex((w) => w.oid([2, 999, 2 ** 32 - 1]))).toBe('060788378fffffff7f');
});

test('what is written reads back the same', () => {
  const arcs = fc.array(fc.integer({ min: 0, max: 2 ** 32 - 1 }), { maxLength: 126, size: 'max' });
  const value = fc.integer({ min: -(2 ** 31), max: 2 ** 32 - 1 });
  const property = fc.property(arcs, value, fc.uint8Array({ maxLength: 400, size: 'max' }), (rest, number, octets) => {
    const writer = new BerWriter();
    writer.nested(Tag.Sequence, () =>
      writer
        .oid([1, 3, ...rest])
        .integer(number)
        .octets(octets),
    );
    const reader = new BerReader(writer.bytes).enter();
    expect(reader.oid()).toEqual([1, 3, ...rest]);
    expect(decodeInteger(reader.contents(Tag.Integer32))).toBe(number);
    expect([...reader.octets()]).toEqual([...octets]);
    expect(reader.done).toBe(true);
  });
  fc.assert(property, { seed: 1 });
});

test.each(['', '2b86', '2b9080808000', `2b${'01'.repeat(127)}`])(
  'the OID %s is refused, not wrapped or cut',
  (text) => {
    expect(() => decodeOid(Buffer.from(text, 'hex'))).toThrow(BerError);
  },
);

test.each([
  [3, 850, true],
  [3, 1150, true],
  [3, 849, false],
  [3, 1151, false],
  [2, 1000, false],
  [4, 1000, false],
])('at boots 3 and time 1000, a SET from boots %i and time %i is accepted: %s', (boots, time, accepted) => {
  const { respond, oid, get } = testAgent(engineAt(3, 1000));
  respond(asOps(requestPdu(PduType.set, [[oid('sysContact.0'), Tag.OctetString, [65]]]), engineAt(boots, time)));
  expect([get('sysContact.0'), get('usmStatsNotInTimeWindows.0')]).toEqual(accepted ? ['A', 0] : ['', 1]);
});

test('an answer that no datagram holds is tooBig: empty in v2c, and with the request in v1', () => {
  const { respond, oid, get } = testAgent();
  const varbinds = Array<RawVarbind>(3000).fill([oid('sysDescr.0')]);
  const outcome = (version: number) => outcomeOf(respond(message(version, PduType.get, varbinds))!);
  expect(outcome(Version.v2c)).toEqual({ status: Status.tooBig, index: 0, size: 0 });
  expect(outcome(Version.v1)).toEqual({ status: Status.tooBig, index: 0, size: 3000 * 14 });
  expect(get('snmpOutTooBigs.0')).toBe(2);
});

test.each([
  [Tag.Integer32, [], Status.wrongEncoding],
  [Tag.Integer32, [1, 0, 0, 0, 1], Status.wrongValue],
  [Tag.Null, [], Status.wrongType],
  [Tag.Counter64, [1], Status.wrongType],
])('a SET of tag %i with %j is refused with status %i', (tag, contents, status) => {
  const { respond, oid } = testAgent();
  const varbinds: RawVarbind[] = [
    [oid('sysContact.0'), Tag.OctetString, [65]],
    [oid('snmpEnableAuthenTraps.0'), tag, contents],
  ];
  expect(outcomeOf(respond(message(Version.v2c, PduType.set, varbinds))!)).toMatchObject({ status, index: 2 });
});

test('a defect in a group is genErr at its varbind, and the agent carries on', () => {
  const { respond, oid, probe, faults } = testAgent();
  probe.registry.scalar(probe.registry.objectNamed('sysName')!.object, () => {
    throw new Error('defect');
  });
  const outcome = (...names: string[]) =>
    outcomeOf(
      respond(
        message(
          Version.v2c,
          PduType.get,
          names.map((name) => [oid(name)]),
        ),
      )!,
    );
  expect(outcome('sysDescr.0', 'sysName.0')).toMatchObject({ status: Status.genErr, index: 2 });
  expect([faults.length, outcome('sysDescr.0').status]).toEqual([1, Status.noError]);
});

test('responses, traps and reports are never answered, nor is GETBULK in v1', () => {
  const { respond, engine } = testAgent();
  for (const type of [PduType.response, PduType.trap, PduType.report]) {
    expect([respond(message(Version.v2c, type, [])), respond(asOps(requestPdu(type, []), engine))]).toEqual([
      undefined,
      undefined,
    ]);
  }
  expect(respond(message(Version.v1, PduType.getBulk, []))).toBeUndefined();
});

const MANAGER = { address: '192.0.2.1', port: 50_000, credential: () => 'reader' };

/** Who is served, in order, when all of these ask at once and each request takes 10 ms. */
async function servingOrder(senders: Sender[]): Promise<Sender[]> {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  const queue = new FairQueue();
  const served: Sender[] = [];
  for (const sender of senders) queue.submit(sender, () => void now.mockReturnValue(10 * served.push(sender)));
  expect(served).toHaveLength(1);
  await vi.runAllTimersAsync();
  return served;
}

test.each([
  { ports: 1, address: MANAGER.address, kept: 130, ahead: 2 },
  { ports: 8, address: MANAGER.address, kept: 513, ahead: 9 },
  { ports: 1000, address: '192.0.2.2', kept: 513, ahead: 2 },
])('a flood from $ports ports of $address is bounded, and another manager gets its turn', async (flood) => {
  const requests = Array.from({ length: 1000 }, (_, i) => ({
    ...MANAGER,
    address: flood.address,
    port: 1 + (i % flood.ports),
  }));
  const served = await servingOrder([...requests, MANAGER]);
  expect([served.length, served.indexOf(MANAGER)]).toEqual([flood.kept, flood.ahead]);
});

test.each([
  { flood: 'strangers', credential: undefined, ahead: 1 },
  { flood: 'another credential', credential: 'other', ahead: 2 },
])("a flood of $flood from a thousand ports of the manager's own address does not shut it out", async (flood) => {
  const requests = Array.from({ length: 1000 }, (_, port) => ({
    ...MANAGER,
    port,
    credential: () => flood.credential,
  }));
  const served = await servingOrder([...requests, MANAGER, ...requests]);
  expect(served.indexOf(MANAGER)).toBe(flood.ahead);
  expect(served.length).toBeLessThanOrEqual(514);
});

test('a credential is proven by its secret, not by its name, and looking counts nothing', () => {
  const { agent, engine, get } = testAgent();
  const pdu = requestPdu(PduType.get, []);
  const forged = asOps(pdu, engine);
  forged[forged.length - 1] ^= 1;
  const inClear = { messageId: 1, userName: Buffer.from('ops'), level: Level.noAuth };
  const proofs = [
    message(Version.v2c, PduType.get, []),
    asOps(pdu, engine),
    sealV3Message(inClear, pdu, new Engine(Buffer.alloc(0), 0)),
    asOps(pdu, engineAt(3, 0)),
  ];
  expect(proofs.map((datagram) => agent.credentialOf(datagram))).toEqual([
    { name: 'writer', access: 'write' },
    OPS,
    'discovery',
    'timing',
  ]);
  const wrong = encodeCommunityMessage(Version.v2c, Buffer.from('public'), pdu);
  for (const datagram of [wrong, forged, sealV3Message(inClear, pdu, engine), proofs[0].subarray(0, 9), Buffer.of()])
    expect(agent.credentialOf(datagram)).toBeUndefined();
  expect([get('snmpInPkts.0'), get('usmStatsWrongDigests.0')]).toEqual([0, 0]);
});

test('a backlog leaves the event loop free between its slices', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  const queue = new FairQueue();
  let done = 0;
  for (let i = 0; i < 50; i++) queue.submit(MANAGER, () => void now.mockReturnValue(10 * ++done));
  await vi.advanceTimersByTimeAsync(105);
  // Each takes 10 ms and is followed by as long a rest.
  expect(done).toBeOneOf([10, 11]);
});

test('a manager that waits for each answer is never made to rest', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  const queue = new FairQueue();
  for (let done = 1; done <= 20; done++) {
    await new Promise((answered) => queue.submit(MANAGER, () => answered(now.mockReturnValue(10 * done))));
  }
  expect(vi.getTimerCount()).toBe(0);
});

test('strangers do not push real managers off the list', () => {
  const managers = new RecentManagers();
  managers.note({ address: '192.0.2.1', version: 'v2c', outcome: 'read' });
  for (let i = 0; i < 250; i++) managers.note({ address: `198.51.100.${i}`, version: 'v1', outcome: 'stranger' });
  expect(managers.list()).toHaveLength(64);
  expect(managers.list().at(-1)).toMatchObject({ address: '192.0.2.1', read: 1, refused: 0 });
});
