import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hasIpv6, requestOf, udpPeer } from '../support/datagrams.ts';
import { at, host, udpFrame } from '../support/frames.ts';
import { startLiveProbe } from '../support/live-probe.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { named, numeric, type RunningProbe, startProbe } from '../support/snmp.ts';
import { hasTools, scratchFolder } from '../support/tools.ts';
import { startTrapReceiver, type TrapReceiver } from '../support/trap-receiver.ts';

const frame = udpFrame({ from: host(1, 9), to: host(2, 53) }, 'x');
const USER = { name: 'ops', authPassword: 'auth-pass', privacyPassword: 'priv-pass' };
const KEYS = 'ops SHA-256 auth-pass AES priv-pass';

async function receiver(options?: Parameters<typeof startTrapReceiver>[0]) {
  const started = await startTrapReceiver(options);
  onTestFinished(started.stop);
  return started;
}

async function probeWith(words: string[], stateDir?: string) {
  const probe = await startProbe(['--read', '-', ...words], stateDir);
  onTestFinished(() => probe.stop());
  return probe;
}

function configFile(snmp: object): string[] {
  const path = join(scratchFolder(), 'remora.yaml');
  writeFileSync(path, JSON.stringify({ snmp }), { mode: 0o600 });
  return ['--config', path];
}

async function addEvent(probe: RunningProbe, index: number, community: string) {
  await probe.set(
    `eventStatus.${index}`,
    'i',
    2,
    `eventType.${index}`,
    'i',
    3,
    `eventCommunity.${index}`,
    's',
    community,
  );
  await probe.set(`eventStatus.${index}`, 'i', 1);
}

/** An alarm that rises when a second has at least one frame, and falls when one has none. */
async function addAlarm(probe: RunningProbe, index: number, event: number) {
  const columns = {
    Status: ['i', 2],
    Interval: ['i', 1],
    Variable: ['o', 'etherStatsPkts.1'],
    SampleType: ['i', 2],
    StartupAlarm: ['i', 1],
    RisingThreshold: ['i', 1],
    FallingThreshold: ['i', 0],
    RisingEventIndex: ['i', event],
  };
  await probe.set(...Object.entries(columns).flatMap(([name, value]) => [`alarm${name}.${index}`, ...value]));
  await probe.set(`alarmStatus.${index}`, 'i', 1);
}

const risingOnce = [...at(0, frame), ...at(0.5, frame), ...at(2.5, frame)];
const summary = ({ traps }: TrapReceiver) =>
  traps.map(({ oid, v1, security }) => `${oid ? named(`.${oid}`) : v1}: ${security}`).sort();
const hexOf = ({ port }: TrapReceiver) => `7f000001${port.toString(16).padStart(4, '0')}`;

describe.skipIf(!hasTools('snmptrapd', 'snmpset'))('notifications', () => {
  test('go out in every form, with their varbinds', async () => {
    const first = await probeWith([]);
    const engineId = (await first.get('snmpEngineID.0'))!.replace(/\W/g, '');
    await first.stop();
    const traps = await receiver({ config: [`createUser -e 0x${engineId} ${KEYS}`, `createUser ${KEYS}`] });
    const forms = [
      { version: 'v1' },
      { community: 'own' },
      { type: 'inform' },
      { user: 'ops' },
      { user: 'ops', type: 'inform' },
    ];
    const targets = forms.map((form) => ({ address: traps.address, ...form }));
    const probe = await probeWith(configFile({ users: [USER], targets }), first.stateDir);
    await addEvent(probe, 1, '');
    await addAlarm(probe, 7, 1);
    await probe.feed(risingOnce);

    const inV2 = [
      'INFORM, SNMP v2c, community reader',
      'INFORM, SNMP v3, user ops, context',
      'TRAP2, SNMP v2c, community own',
      'TRAP2, SNMP v3, user ops, context',
    ];
    await expect
      .poll(() => summary(traps))
      .toEqual([
        '.1.3.6.1.2.1.16 6 .1 127.0.0.1: TRAP, SNMP v1, community reader',
        '.1.3.6.1.6.3.1.1.5 0 0 127.0.0.1: TRAP, SNMP v1, community reader',
        ...['coldStart', 'risingAlarm'].flatMap((name) => inV2.map((security) => `${name}: ${security}`)),
      ]);
    const alarms = traps.traps.filter(({ varbinds }) => Object.keys(varbinds).length > 2);
    expect(alarms).toHaveLength(5);
    for (const { varbinds, oid } of alarms) {
      expect(Object.entries(varbinds).map(([name, value]) => `${named(`.${name}`)} ${value}`)).toEqual([
        ...(oid ? ['sysUpTime.0 100', `snmpTrapOID.0 OID: ${numeric('risingAlarm')}`] : []),
        'alarmIndex.7 INTEGER: 7',
        `alarmVariable.7 OID: ${numeric('etherStatsPkts.1')}`,
        'alarmSampleType.7 INTEGER: 2',
        'alarmValue.7 INTEGER: 2',
        'alarmRisingThreshold.7 INTEGER: 1',
      ]);
    }
  });

  test("an event's community picks the rows of trapDestTable, and replaces a target's", async () => {
    const [target, red, blue] = await Promise.all([receiver(), receiver(), receiver()]);
    const probe = await probeWith(['--trap-to', target.address]);
    for (const [i, community, to] of [
      [1, 'red', red],
      [2, 'blue', blue],
    ] as const) {
      await probe.set(
        `trapDestStatus.${i}`,
        'i',
        4,
        `trapDestCommunity.${i}`,
        's',
        community,
        `trapDestAddress.${i}`,
        'x',
        hexOf(to),
      );
    }
    expect(await probe.refusal('trapDestStatus.3', 'i', 5, 'trapDestAddress.3', 'x', '7f000001')).toMatch(
      /^wrongLength/,
    );
    expect(await probe.refusal('trapDestStatus.3', 'i', 5, 'trapDestProtocol.3', 'i', 2)).toMatch(/^wrongValue/);
    await addEvent(probe, 1, 'red');
    await addAlarm(probe, 1, 1);
    await probe.feed(risingOnce);
    await probe.set('probeResetControl.0', 'i', 2);

    const trap = (name: string, community: string) => `${name}: TRAP2, SNMP v2c, community ${community}`;
    await expect
      .poll(() => [target, red, blue].map(summary))
      .toEqual([
        [trap('coldStart', 'reader'), trap('risingAlarm', 'red'), trap('warmStart', 'reader')],
        [trap('risingAlarm', 'red'), trap('warmStart', 'red')],
        [trap('warmStart', 'blue')],
      ]);

    await probe.stop('SIGKILL');
    await probeWith([], probe.stateDir);
    await expect.poll(() => summary(blue)).toContain(trap('coldStart', 'blue'));
  });

  test('authenticationFailure is sent once a manager enables it', async () => {
    const [traps, peer] = await Promise.all([receiver(), udpPeer()]);
    onTestFinished(peer.close);
    const probe = await probeWith(['--trap-to', traps.address]);
    const wrong = await requestOf('snmpget', ['-v2c', '-c', 'wrong'], numeric('sysDescr.0'));
    await peer.send(wrong, probe.address);
    await probe.set('snmpEnableAuthenTraps.0', 'i', 1);
    expect(await probe.get('snmpOutTraps.0')).toBe('1');
    await peer.send(wrong, probe.address);
    await expect
      .poll(() => traps.traps.map(({ oid }) => named(`.${oid}`)))
      .toEqual(['coldStart', 'authenticationFailure']);
  });

  test('an inform is repeated until it is answered', async () => {
    const deaf = await udpPeer();
    const { port } = deaf.socket.address();
    await probeWith(configFile({ targets: [{ address: deaf.address, type: 'inform' }] }));
    await expect.poll(() => deaf.received.length).toBeGreaterThan(0);
    deaf.close();
    const late = await receiver({ port });
    await expect.poll(() => summary(late)).toContain('coldStart: INFORM, SNMP v2c, community reader');
  });

  test('a storm of events is cut to the rate limit, and another kind still gets through', async () => {
    const traps = await receiver();
    const probe = await probeWith(['--trap-to', traps.address]);
    await addEvent(probe, 1, '');
    await addAlarm(probe, 1, 1);
    const started = performance.now();
    await probe.feed(Array.from({ length: 2000 }, (_, i) => at(3 * i, frame)).flat());
    const allowed = 100 + (10 * (performance.now() - started)) / 1000;
    await probe.set('probeResetControl.0', 'i', 2);
    await expect.poll(() => summary(traps).at(-1)).toMatch(/^warmStart/);
    expect(Number(await probe.get('snmpOutTraps.0')) - 2).toSatisfy((sent: number) => sent >= 100 && sent <= allowed);
    expect(probe.output.stderr.match(/Too many risingAlarm/g)).toHaveLength(1);
  });

  test.skipIf(!hasIpv6)('go out over IPv6', async () => {
    const traps = await receiver({ host: '::1' });
    const targets = [{ version: 'v1' }, { type: 'inform' }].map((form) => ({ address: traps.address, ...form }));
    await probeWith(configFile({ targets }));
    await expect
      .poll(() => summary(traps))
      .toEqual([
        '.1.3.6.1.6.3.1.1.5 0 0 0.0.0.0: TRAP, SNMP v1, community reader',
        'coldStart: INFORM, SNMP v2c, community reader',
      ]);
  });

  test.skipIf(!hasNamespaces())('tell when a captured link goes down and comes up, and of no other link', async () => {
    const network = new Network('eth0', 'eth1');
    onTestFinished(() => network.close());
    const { traps, address } = await receiver({ namespace: network.probe });
    const probe = await startLiveProbe(network.probe, ['--interface', 'eth0', '--trap-to', address]);
    const index = await probe.ifIndex('eth0');
    for (const [i, state] of ['down', 'up'].entries()) {
      for (const link of ['eth1', 'eth0']) network.peer.ip(`link set ${link} ${state}`);
      await expect.poll(() => traps.length).toBeGreaterThan(i + 1);
    }
    const objects = (operStatus: number) => ({
      [`ifIndex.${index}`]: `INTEGER: ${index}`,
      [`ifAdminStatus.${index}`]: 'INTEGER: 1',
      [`ifOperStatus.${index}`]: `INTEGER: ${operStatus}`,
    });
    const seen = traps.map(({ oid, varbinds }) => [
      named(`.${oid}`),
      Object.fromEntries(Object.entries(varbinds).map(([name, value]) => [named(`.${name}`), value])),
    ]);
    expect(seen).toMatchObject([
      ['coldStart', {}],
      ['linkDown', objects(2)],
      ['linkUp', objects(1)],
    ]);
  });
});
