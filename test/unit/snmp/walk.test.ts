import { expect, onTestFinished, test, vi } from 'vitest';
import { claimPrecedence } from '../../../core/base/time/precedence.ts';
import type { Oid } from '../../../core/rmon/mib/oid.ts';
import { BerReader, Tag } from '../../../core/snmp/ber.ts';
import { encodeCommunityMessage, PduType, readPdu, Version } from '../../../core/snmp/message.ts';
import { WalkEscort } from '../../../core/snmp/walk-escort.ts';
import { requestPdu, testAgent, WRITER } from '../../support/agent.ts';
import { host, udpFrame } from '../../support/frames.ts';

const READER = Buffer.from('reader');

const bulk = (names: Oid[], { community = WRITER, repetitions = 4, nonRepeaters = 0 } = {}) => {
  const varbinds = names.map((oid) => [oid] as const);
  return encodeCommunityMessage(
    Version.v2c,
    community,
    requestPdu(PduType.getBulk, varbinds, nonRepeaters, repetitions),
  );
};

function varbindsIn(response: Uint8Array) {
  const body = new BerReader(response).enter();
  body.integer();
  body.octets();
  return readPdu(body).varbinds;
}

const lastNames = (response: Uint8Array, count = 1) =>
  varbindsIn(response)
    .slice(-count)
    .map(({ oid }) => oid);

function agentWithHosts() {
  const tested = testAgent();
  const { credentials } = tested.agent;
  tested.agent.credentials = {
    ...credentials,
    communities: [...credentials.communities, { name: 'reader', access: 'read' }],
  };
  tested.feed(Array.from({ length: 30 }, (_, i) => udpFrame({ from: host(i, 40_000), to: host(99, 123) }, 'x')));
  return tested;
}

test('a bulk walk of several columns gives what single steps give, across the ends of rows, columns and tables', () => {
  const { respond, oid, probe } = agentWithHosts();
  let names = ['alHostOutPkts', 'nlHostCreateTime.1.5', 'hostOutPkts', 'alMatrixSDPkts.1.0'].map(oid);
  const found = varbindsIn(respond(bulk(names, { repetitions: 150 }))!).map((varbind) => varbind.oid);
  const stepped = Array.from({ length: 150 }, () => (names = names.map((name) => probe.registry.next(name)!.oid)));
  expect(found).toEqual(stepped.flat());
});

test('a foreseen answer equals a fresh one, and is counted only when it is given', () => {
  const { agent, respond, oid, get } = agentWithHosts();
  const next = bulk(lastNames(respond(bulk(['alHostOutPkts', 'alHostInPkts'].map(oid)))!, 2));
  const foreseen = agent.foresee()!;
  expect(get('snmpInTotalReqVars.0')).toBe(8);
  const answer = agent.respond(next, '127.0.0.1', foreseen);
  expect([foreseen.wasAsked, get('snmpInTotalReqVars.0')]).toEqual([true, 16]);
  expect(answer).toEqual(respond(next));
});

test.each<[string, (names: Oid[]) => Buffer]>([
  ['other rights', (names) => bulk(names, { community: READER })],
  ['a wrong community', (names) => bulk(names, { community: Buffer.from('public') })],
  ['another name', ([name]) => bulk([name.slice(0, -1)])],
  ['more names', ([name]) => bulk([name, name])],
  ['more repetitions', (names) => bulk(names, { repetitions: 5 })],
  ['non-repeaters', (names) => bulk(names, { nonRepeaters: 1 })],
  ['a GET', ([name]) => encodeCommunityMessage(Version.v2c, WRITER, requestPdu(PduType.get, [[name]], 0, 4))],
])('a request with %s does not get the foreseen answer', (_, requestFor) => {
  const { agent, respond, oid } = agentWithHosts();
  const request = requestFor(lastNames(respond(bulk([oid('alHostOutPkts')]))!));
  const foreseen = agent.foresee()!;
  expect(agent.respond(request, '127.0.0.1', foreseen)).toEqual(respond(request));
  expect(foreseen.wasAsked).toBe(false);
});

test("nothing is foreseen among the agent's own counters, or past the end of a column", () => {
  const { agent, respond, oid } = agentWithHosts();
  respond(bulk([oid('snmpInPkts')], { repetitions: 1 }));
  expect([agent.isWalked, agent.foresee()]).toEqual([true, undefined]);
  respond(bulk([oid('nlHostOutPkts')], { repetitions: 20 }));
  expect([agent.isWalked, agent.foresee()]).toEqual([true, undefined]);
});

/** The clock stands still, unless the test moves it. */
function escorted() {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const tested = agentWithHosts();
  const escort = new WalkEscort(tested.agent);
  const answers: Uint8Array[] = [];
  const manager = { waits: 0, ask: (): Buffer | undefined => bulk(lastNames(answers.at(-1)!)) };
  const receiveWithin = () => {
    manager.waits++;
    const datagram = manager.ask();
    return datagram && { datagram, address: '127.0.0.1', port: 1, answer: (sent: Uint8Array) => answers.push(sent) };
  };
  const step = (request = bulk([tested.oid('alHostOutPkts')])) => {
    answers.push(tested.respond(request)!);
    escort.follow({ endpoint: { host: '127.0.0.1', port: 161 }, receiveWithin, close: async () => {} });
  };
  return { ...tested, answers, manager, step };
}

test('the escort lets go after some milliseconds, and what changes then is in the next answer', () => {
  const { answers, manager, step, feed, walk } = escorted();
  const { ask } = manager;
  manager.ask = () => (vi.advanceTimersByTime(1), ask());
  step();
  expect(manager.waits).toBe(4);
  feed(Array.from({ length: 30 }, (_, i) => udpFrame({ from: host(i, 40_000), to: host(99, 123) }, 'x')));
  step(ask());
  const values = answers.flatMap(varbindsIn).map(({ contents }) => contents[0]);
  expect(values).toEqual([...Array(20).fill(1), ...[...walk('alHostOutPkts').values()].slice(20, 40)]);
  expect(values.at(-1)).toBe(2);
});

test('a SET that comes during the wait takes effect, and ends it', () => {
  const { manager, step, oid, get } = escorted();
  const varbind = [oid('sysName.0'), Tag.OctetString, Buffer.from('edge')] as const;
  manager.ask = () => encodeCommunityMessage(Version.v2c, WRITER, requestPdu(PduType.set, [varbind]));
  step();
  expect([manager.waits, get('sysName.0')]).toEqual([1, 'edge']);
});

test('a slow manager is seldom waited for, and nobody is while a capture is behind', () => {
  const { manager, step } = escorted();
  manager.ask = () => undefined;
  for (let i = 0; i < 300; i++) step();
  expect(manager.waits).toBe(8);
  claimPrecedence();
  for (let i = 0; i < 300; i++) step();
  expect(manager.waits).toBe(8);
});
