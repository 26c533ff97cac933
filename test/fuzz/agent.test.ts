import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wireTypeOf } from '../../core/rmon/mib/values.ts';
import { BerWriter, Tag } from '../../core/snmp/ber.ts';
import { encodeCommunityMessage, MAX_MESSAGE_SIZE, PduType, Version } from '../../core/snmp/message.ts';
import { writeVarbind } from '../../core/snmp/varbinds.ts';
import { asOps, outcomeOf, type RawVarbind, requestPdu, testAgent, WRITER } from '../support/agent.ts';
import { host, udpFrame } from '../support/frames.ts';
import { FUZZ_SCALE } from '../support/tools.ts';

const edits = fc.array(
  fc.tuple(fc.nat(), fc.nat(3), fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0x80, 0x84, 0xff))),
  {
    minLength: 1,
    maxLength: 4,
  },
);

function mutate(original: Uint8Array, steps: [place: number, kind: number, octet: number][]): Buffer {
  const bytes = [...original];
  for (const [place, kind, octet] of steps) {
    const at = place % (bytes.length || 1);
    if (kind === 0) bytes.splice(at, 0, octet);
    else if (kind === 1) bytes.splice(at, octet);
    else bytes[at] = octet;
  }
  return Buffer.from(bytes);
}

function busyAgent() {
  const agent = testAgent();
  agent.feed([1, 2, 3].map((n) => udpFrame({ from: host(n, 4000), to: host(9, 53), vlan: n }, 'x')));
  return agent;
}

test('no mutated datagram stops the agent or makes an oversize answer', () => {
  const { respond, oid, engine, faults, get } = busyAgent();
  const pdus = [
    requestPdu(PduType.get, [[oid('sysDescr.0')], [oid('etherStatsPkts.1')]]),
    requestPdu(PduType.getNext, [[oid('nlHostInPkts.1.0')]]),
    requestPdu(PduType.getBulk, [[oid('sysUpTime')], [oid('matrixSDPkts.1.6')]], 1, 5),
    requestPdu(PduType.set, [
      [oid('eventStatus.1'), Tag.Integer32, [2]],
      [oid('eventOwner.1'), Tag.OctetString, [65, 66]],
    ]),
  ];
  const wrappers = [
    (pdu: Buffer) => encodeCommunityMessage(Version.v1, WRITER, pdu),
    (pdu: Buffer) => encodeCommunityMessage(Version.v2c, WRITER, pdu),
    (pdu: Buffer) => asOps(pdu, engine),
  ];
  const inputs = [fc.constantFrom(...pdus), fc.constantFrom(...wrappers), fc.boolean(), edits] as const;
  const property = fc.property(...inputs, (pdu, wrap, inside, steps) => {
    const answer = respond(inside ? wrap(mutate(pdu, steps)) : mutate(wrap(pdu), steps));
    return faults.length === 0 && (answer?.length ?? 0) <= MAX_MESSAGE_SIZE;
  });
  fc.assert(property, { seed: 3416, numRuns: 5000 * FUZZ_SCALE });
  for (const counter of [
    'snmpInASNParseErrs',
    'snmpInBadCommunityNames',
    'usmStatsWrongDigests',
    'snmpOutGetResponses',
  ]) {
    expect(get(`${counter}.0`)).toBeGreaterThan(0);
  }
});

const arc = fc.oneof(fc.nat(6), fc.constantFrom(16, 255, 256, 65535, 65536, 2 ** 31, 2 ** 32 - 1));

test('GETNEXT moves strictly forward from any index of any object, to something that GET finds', () => {
  const { registry } = busyAgent().probe;
  const property = fc.property(fc.constantFrom(...registry.objects), fc.array(arc), ({ object }, index) => {
    const asked = [...object.oid, ...index];
    const found = registry.next(asked);
    if (!found) return true;
    const differs = found.oid.findIndex((part, i) => part !== asked[i]);
    return differs >= 0 && found.oid[differs] > (asked[differs] ?? -1) && typeof registry.get(found.oid) !== 'string';
  });
  fc.assert(property, { seed: 3584, numRuns: 5000 * FUZZ_SCALE });
});

test('well-formed SETs of any writable object are carried out or refused, and nothing else', () => {
  const { respond, probe, faults, oid, feed } = busyAgent();
  const contentsOf = (write: (writer: BerWriter) => BerWriter) => write(new BerWriter()).bytes.subarray(2);
  const number = fc.oneof(arc, fc.constant(-1)).map((n) => contentsOf((writer) => writer.integer(n)));
  const pointers = ['ifIndex.1', 'etherStatsPkts.1', 'sysDescr.0'].map((name) =>
    contentsOf((writer) => writer.oid(oid(name))),
  );
  const writable = probe.registry.objects.filter(({ writer, object }) => writer && object.name !== 'probeResetControl');
  const varbindFor = ({ object, table }: (typeof writable)[number], index: number[]): fc.Arbitrary<RawVarbind> => {
    const tag = Tag[wireTypeOf(object.syntax)];
    const octets = tag === Tag.OctetString || tag === Tag.IpAddress;
    const contents = tag === Tag.ObjectIdentifier ? fc.constantFrom(...pointers) : octets ? fc.uint8Array() : number;
    return contents.map((bytes) => [[...object.oid, ...(table ? index : [0])], tag, bytes]);
  };
  const rowIndex = fc.oneof(fc.tuple(fc.nat(2)), fc.array(arc, { maxLength: 4 }));
  const request = fc.tuple(fc.constantFrom(...writable), rowIndex).chain(([{ writer }, index]) => {
    const siblings = writable.filter((other) => other.writer === writer);
    return fc.array(fc.oneof(...siblings.map((sibling) => varbindFor(sibling, index))), { minLength: 1, maxLength: 4 });
  });
  const statuses = new Set<number>();
  const property = fc.property(request, (varbinds) => {
    statuses.add(
      outcomeOf(respond(encodeCommunityMessage(Version.v2c, WRITER, requestPdu(PduType.set, varbinds)))!).status,
    );
    expect(faults.splice(0)).toEqual([]);
  });
  fc.assert(property, { seed: 2579, numRuns: 3000 * FUZZ_SCALE, endOnFailure: true });
  feed([{ time: 4000, bytes: udpFrame({ from: host(1, 4000), to: host(9, 53) }, 'x') }]);
  for (let at = probe.registry.next([0, 0]); at; at = probe.registry.next(at.oid)) writeVarbind(new BerWriter(), at);
  expect([...statuses]).toEqual(expect.arrayContaining([0, 10, 11, 12]));
});
