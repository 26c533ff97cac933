import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type App, startApp } from '../support/app.ts';
import { arpFrame, host, host6, pcapBytes, TcpConversation, udpFrame, zeros } from '../support/frames.ts';
import { helpersOf } from '../support/live-probe.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { numeric } from '../support/snmp.ts';
import { hasTools, REMORA, scratchFolder } from '../support/tools.ts';

const PATIENT = { timeout: 30_000, interval: 100 };
const [ACTIVE, NOT_READY, CREATE_AND_GO, DESTROY] = ['1', '3', '4', '6'];

function variedFrames(seed: number): Buffer[] {
  const web = new TcpConversation({ client: host6(seed), server: host6(2, 80) });
  return [
    arpFrame({ from: host(seed), to: host(2), padded: true }),
    ...[...web.open(), ...web.send('server', zeros(5000))],
    ...[20, 700, 1472].map((size) =>
      udpFrame({ from: host(seed), to: host(2), vlan: { id: 20, priority: 5 } }, zeros(size)),
    ),
    udpFrame({ from: host(seed), to: host(2), vlan: [100, 20] }, zeros(30)),
  ];
}

/** The frames of a little-endian pcap file, in hex. */
function framesIn(file: Buffer): string[] {
  const frames = [];
  for (let at = 24, length; at + 16 <= file.length; at += 16 + length) {
    length = file.readUInt32LE(at + 8);
    frames.push(file.toString('hex', at + 16, at + 16 + length));
  }
  return frames;
}

describe.skipIf(!hasNamespaces() || !hasTools('tcpdump', 'snmpset'))('port copy between veth pairs', () => {
  const LINKS = ['in0', 'in1', 'out0', 'out1', 'loop0', 'loop1'];
  const ifIndex: Record<string, string> = {};
  let network: Network;
  let app: App;

  const snmp = async (tool: string, ...words: string[]) =>
    (
      await network.probe.run(tool, '-m', '', '-v2c', '-c', 'writer', '-t10', '-Oqve', app.snmp!, ...words.map(numeric))
    ).trim();
  const row = (from: string, to: string) => `${ifIndex[from]}.${ifIndex[to]}`;
  const setStatus = (status: string, ...rows: string[]) =>
    snmp('snmpset', ...rows.flatMap((index) => [`portCopyStatus.${index}`, 'i', status]));

  /** Starts tcpdump on the far end of a link, and gives a function for what has arrived there. */
  async function listenOn(link: string) {
    const path = join(scratchFolder(), 'seen.pcap');
    const tcpdump = network.peer.spawn('tcpdump', [
      '-i',
      link,
      '-Q',
      'in',
      '--immediate-mode',
      '-s',
      '2000',
      '-U',
      '-Z',
      'root',
      '-w',
      path,
    ]);
    let said = '';
    tcpdump.stderr!.on('data', (chunk) => (said += chunk));
    await expect.poll(() => said, PATIENT).toContain('listening on');
    return () => framesIn(readFileSync(path));
  }

  beforeAll(async () => {
    network = new Network(...LINKS.slice(0, 4));
    // A cable from one of the probe's interfaces to another.
    network.probe.ip('link add name loop0 type veth peer name loop1');
    for (const verb of ['set dev loop0 up', 'set dev loop1 up', 'show dev loop0', 'show dev loop1'])
      network.probe.ip(`link ${verb}`);
    const words = ['probe', ...LINKS.flatMap((link) => ['--interface', link]), '--allow-port-copy'];
    const command = network.probe.command(process.execPath, [REMORA]).flat();
    app = await startApp([...words, '--snmp', '127.0.0.1:0', '--write-community', 'writer'], { command });
    const [names, indexes] = await Promise.all(
      ['ifName', 'ifIndex'].map(async (column) => (await snmp('snmpbulkwalk', column)).split('\n')),
    );
    names.forEach((name, i) => (ifIndex[name.replaceAll('"', '')] = indexes[i]));
  }, 120_000);

  afterAll(async () => {
    await app?.stop();
    network?.close();
  });

  test('delivers the same bytes, from two interfaces to two', async () => {
    const rows = ['in0', 'in1'].flatMap((from) => ['out0', 'out1'].map((to) => row(from, to)));
    const seen = await Promise.all(['out0', 'out1'].map(listenOn));
    await setStatus(CREATE_AND_GO, ...rows);
    const sent: Buffer[] = [];
    for (const [i, link] of ['in0', 'in1'].entries()) {
      const frames = variedFrames(10 + i);
      sent.push(...frames);
      await network.peer.send(link, frames);
      for (const arrived of seen) await expect.poll(arrived, PATIENT).toEqual(framesIn(pcapBytes(sent)));
    }
    expect(await snmp('snmpget', `portCopyDestDropEvents.${rows[0]}`)).toBe('0');
    await setStatus(DESTROY, ...rows);
  });

  test("counts a frame that doesn't fit the destination as a drop", async () => {
    network.probe.ip('link set dev out1 mtu 600');
    await setStatus(CREATE_AND_GO, row('in1', 'out1'));
    await network.peer.send('in1', [udpFrame({ from: host(1), to: host(2) }, zeros(1000))]);
    await expect.poll(() => snmp('snmpget', `portCopyDestDropEvents.${row('in1', 'out1')}`), PATIENT).toBe('1');
  });

  test('refuses a loop, and does not copy what a cable brings back', async () => {
    await setStatus(CREATE_AND_GO, row('in0', 'loop0'), row('loop1', 'out0'));
    await expect(setStatus(CREATE_AND_GO, row('loop0', 'in0'))).rejects.toThrow('inconsistentValue');
    const seen = await listenOn('out0');
    const frames = variedFrames(30);
    await network.peer.send('in0', frames);
    await expect.poll(() => snmp('snmpget', `etherStatsPkts.${ifIndex.loop1}`), PATIENT).toBe(String(frames.length));
    // A frame that is no copy takes the same path, behind any that were wrongly copied.
    const marker = udpFrame({ from: host(31), to: host(2) }, zeros(30));
    await network.probe.send('loop0', [marker]);
    await expect.poll(seen, PATIENT).toEqual([marker.toString('hex')]);
  });

  const count = async (instance: string) => Number(await snmp('snmpget', instance));

  test('sends a copy however long it has waited', async () => {
    const [arrived, returned] = [`etherStatsPkts.${ifIndex.in0}`, `etherStatsPkts.${ifIndex.loop1}`];
    const before = [await count(arrived), await count(returned)];
    const [helper] = helpersOf(app.process.pid!, 'loop0');
    process.kill(helper, 'SIGSTOP');
    try {
      await network.peer.send('in0', [udpFrame({ from: host(40), to: host(2) }, zeros(30))]);
      await expect.poll(() => count(arrived), PATIENT).toBe(before[0] + 1);
      await sleep(500);
    } finally {
      process.kill(helper, 'SIGCONT');
    }
    await expect.poll(() => count(returned), PATIENT).toBe(before[1] + 1);
    await setStatus(DESTROY, row('in0', 'loop0'), row('loop1', 'out0'));
  });

  test("delivers all of a sender's repeats", async () => {
    const seen = await listenOn('out0');
    await setStatus(CREATE_AND_GO, row('in0', 'out0'));
    await network.peer.send('in0', [udpFrame({ from: host(50), to: host(2) }, zeros(30))], {
      loops: 20,
      perSecond: 20,
    });
    await expect.poll(() => seen().length, PATIENT).toBe(20);
    await setStatus(DESTROY, row('in0', 'out0'));
  });

  test('ends a loop that a cable makes', async () => {
    const returned = () => count(`etherStatsPkts.${ifIndex.loop1}`);
    const before = await returned();
    await setStatus(CREATE_AND_GO, row('loop1', 'loop0'));
    await network.probe.send('loop0', [udpFrame({ from: host(60), to: host(2) }, zeros(30))]);
    await expect.poll(returned, PATIENT).toBeGreaterThan(before + 1);
    const counts: number[] = [];
    const isStill = async () => counts.push(await returned()) > 1 && counts.at(-1) === counts.at(-2);
    await expect.poll(isStill, { ...PATIENT, interval: 1000 }).toBe(true);
    await setStatus(DESTROY, row('loop1', 'loop0'));
  });

  test('is notReady while a link is down', async () => {
    const status = () => snmp('snmpget', `portCopyStatus.${row('in1', 'out0')}`);
    await setStatus(CREATE_AND_GO, row('in1', 'out0'));
    network.probe.ip('link set dev out0 down');
    await expect.poll(status, PATIENT).toBe(NOT_READY);
    network.probe.ip('link set dev out0 up');
    await expect.poll(status, PATIENT).toBe(ACTIVE);
  });
});
