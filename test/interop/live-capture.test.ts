import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, it, onTestFinished } from 'vitest';
import { builtFile } from '../../core/base/layout.ts';
import { CaptureParser } from '../../core/capture/capture-parser.ts';
import { RingParser } from '../../core/capture/live/ring-parser.ts';
import type { Packet } from '../../core/capture/packet.ts';
import { startApp } from '../support/app.ts';
import { fileWith } from '../support/capture-files.ts';
import { host, pcapFile, udpFrame } from '../support/frames.ts';
import { type LiveProbe, processStatus, startLiveProbe } from '../support/live-probe.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { numeric } from '../support/snmp.ts';
import { hasTools, REMORA, scratchFolder } from '../support/tools.ts';

/** Counts as `octets`, with the FCS. */
const frameOf = (octets: number, vlan?: number) =>
  udpFrame({ from: host(1), to: host(2), vlan }, Buffer.alloc(octets - (vlan ? 50 : 46)));

/** Holds the tunnel tun0 (TUNSETIFF, with IFF_TUN and IFF_NO_PI), and delivers what it reads as a packet from afar. */
const VPN_CLIENT = `
  const tunnel = fs.openSync('/dev/net/tun', 'r+');
  const request = Buffer.alloc(40);
  request.write('tun0');
  request.writeUInt16LE(0x1001, 16);
  require('koffi').load(null).func('int ioctl(int, unsigned long, void *)')(tunnel, 0x400454ca, request);
  process.stdin.on('data', (packet) => fs.writeSync(tunnel, packet));
  console.log('ready');`;

function network(...links: string[]): Network {
  const made = new Network(...links);
  onTestFinished(() => made.close());
  return made;
}

const expectCount = (probe: LiveProbe, instance: string, count: number) =>
  expect.poll(() => probe.count(instance), { message: instance }).toBe(count);

function hasCap(): boolean {
  try {
    return Boolean(createRequire(import.meta.url)('cap'));
  } catch (error) {
    if (process.env.CI) throw error;
    return false;
  }
}

describe.skipIf(!hasNamespaces() || !hasTools('snmpget', 'ethtool', 'tcpdump', 'dumpcap'))('live capture', () => {
  describe.each(['libpcap', 'cap'])('with %s', (backend) => {
    const withBackend = it.skipIf(backend === 'cap' && !hasCap());

    withBackend('counts exactly what is sent, on two interfaces at once, and ends with the probe', async () => {
      const { probe: inside, peer } = network('eth0', 'eth1');
      const probe = await startLiveProbe(inside, ['-i', 'eth0', '-i', 'eth1', '--backend', backend]);
      const [first, second] = [await probe.ifIndex('eth0'), await probe.ifIndex('eth1')];
      await peer.send('eth0', [frameOf(64), frameOf(300), frameOf(1522, 7)], { loops: 500 });
      await peer.send('eth1', [frameOf(100)], { loops: 77 });
      await expectCount(probe, `etherStatsPkts.${first}`, 1500);
      await expectCount(probe, `etherStatsPkts.${second}`, 77);
      expect(await probe.count(`etherStatsOctets.${first}`)).toBe(500 * (64 + 300 + 1522));
      expect(await probe.count(`etherStatsDropEvents.${first}`)).toBe(0);
      await expectCount(probe, `ifHCInUcastPkts.${second}`, 77);

      const helpers = probe.helpers();
      expect(helpers.map((pid) => processStatus(pid, 'CapEff'))).toEqual(Array(2).fill('0'.repeat(16)));
      await probe.stop('SIGKILL');
      await expect.poll(() => helpers.filter((pid) => processStatus(pid, 'Pid'))).toEqual([]);
    });

    withBackend('counts as drops exactly the frames that a stalled probe had no room for', async () => {
      const { probe: inside, peer } = network('eth0');
      const probe = await startLiveProbe(inside, ['-i', 'eth0', '--backend', backend]);
      const index = await probe.ifIndex('eth0');
      probe.process.kill('SIGSTOP');
      // More than the kernel's ring and the helper's backlog hold.
      const sent = 230_000;
      await peer.send('eth0', [frameOf(1518)], { loops: sent, perSecond: Infinity });
      probe.process.kill('SIGCONT');
      const drops = () => probe.count(`etherStatsDropEvents.${index}`);
      await expect.poll(async () => (await probe.count(`etherStatsPkts.${index}`)) + (await drops())).toBe(sent);
      expect(await drops()).toBeGreaterThan(0);
      // The ring alone holds 42,000.
      if (backend === 'libpcap') expect(await drops()).toBeLessThan(sent - 50_000);
    });

    withBackend('carries on after link down, unplugging and a killed helper', async () => {
      const net = network('eth0');
      const probe = await startLiveProbe(net.probe, ['-i', 'eth0', '--backend', backend]);
      const index = await probe.ifIndex('eth0');
      let sent = 0;
      const resumptions = () => probe.output.stderr.match(/has resumed/g)?.length ?? 0;
      async function expectCapture(...resumed: number[]) {
        await expect.poll(resumptions).toBeOneOf(resumed);
        await expectCount(probe, `ifPromiscuousMode.${index}`, 1);
        await net.peer.send('eth0', [frameOf(64)], { loops: 10 });
        await expectCount(probe, `etherStatsPkts.${index}`, (sent += 10));
        await expectCount(probe, `ifHCInUcastPkts.${index}`, sent);
        expect(resumptions()).toBeOneOf(resumed);
      }
      await expectCapture(0);

      net.probe.ip('link set eth0 down');
      await expectCount(probe, `ifOperStatus.${index}`, 2);
      net.probe.ip('link set eth0 up');
      await expectCapture(1);

      net.probe.ip('link delete eth0');
      await expectCount(probe, `ifOperStatus.${index}`, 6);
      net.addLink('eth0');
      // The probe may see the new link before a slow helper misses the old one, and then says twice that it has resumed.
      await expectCapture(2, 3);

      const before = resumptions();
      process.kill(probe.helpers()[0], 'SIGKILL');
      await expectCapture(before + 1);
    });
  });

  it("shows the host's values and new interfaces, keeps an ifIndex across restarts, and obeys its settings", async () => {
    const net = network('eth0');
    net.probe.ip('link set eth0 mtu 1400 address 02:00:00:00:00:99');
    const first = await startLiveProbe(net.probe, ['-i', 'eth0']);
    const index = await first.ifIndex('eth0');
    const columns = ['ifType', 'ifMtu', 'ifHighSpeed', 'ifPhysAddress', 'ifOperStatus'];
    const values = await Promise.all(columns.map((column) => first.get(`${column}.${index}`)));
    expect(values).toEqual(['6', '1400', '10000', '"02 00 00 00 00 99 "', '1']);
    net.addLink('usb0', { addresses: ['10.9.0.1/24', '10.9.0.2/24'] });
    await expect.poll(() => first.ifIndex('usb0')).toBeGreaterThan(index);
    await first.stop();

    net.probe.ip('link delete eth0');
    net.addLink('eth0');
    const config = fileWith('capture: {promiscuous: false, snapLength: 96, linkSpeeds: {eth0: 50M}}');
    const second = await startLiveProbe(net.probe, ['-i', 'eth0', '--config', config], { stateDir: first.stateDir });
    await net.peer.send('eth0', [frameOf(1000)]);
    await expectCount(second, `etherStatsOctets.${index}`, 1000);
    expect([await second.get(`ifPromiscuousMode.${index}`), await second.get(`ifHighSpeed.${index}`)]).toEqual([
      '2',
      '50',
    ]);
    expect(await net.probe.run(process.execPath, REMORA, 'interfaces')).toMatch(/^usb0 .* up .*10\.9\.0\.1\/24$/m);
  });

  it.skipIf(!existsSync('/dev/net/tun'))('follows a VPN tunnel that is made again under its name', async () => {
    const { probe: inside } = network();
    async function connect() {
      const client = inside.spawn(process.execPath, ['-e', VPN_CLIENT]);
      await once(client.stdout!, 'data');
      inside.ip('link set tun0 up');
      return client;
    }
    const packet = frameOf(100).subarray(14);
    const first = await connect();
    const probe = await startLiveProbe(inside, ['-i', 'tun0']);
    const octets = `etherStatsOctets.${await probe.ifIndex('tun0')}`;
    first.stdin!.write(packet);
    await expectCount(probe, octets, packet.length);

    first.kill();
    await expect.poll(() => probe.output.stderr).toContain('tun0 is gone');
    const second = await connect();
    await expect.poll(() => probe.output.stderr).toContain('has resumed');
    second.stdin!.write(packet);
    await expectCount(probe, octets, 2 * packet.length);
    expect(await probe.walk('nlHostOutPkts')).toMatch(/\.4\.10\.0\.0\.1 2$/m);
  });

  it('fires no delta alarm while the link is down, and a true one when it is up and silent', async () => {
    const net = network('eth0');
    const probe = await startLiveProbe(net.probe, ['-i', 'eth0']);
    const packets = `etherStatsPkts.${await probe.ifIndex('eth0')}`;
    const traffic = net.peer.spawn('tcpreplay', [
      '--loop=6000',
      '--pps=50',
      '--timer=nano',
      '-i',
      'eth0',
      pcapFile([frameOf(64)]),
    ]);
    await expect.poll(() => probe.count(packets)).toBeGreaterThan(0);
    await probe.set('eventStatus.1', 'i', 2, 'eventType.1', 'i', 2);
    await probe.set('eventStatus.1', 'i', 1);
    const alarm = {
      Status: 2,
      Interval: 1,
      SampleType: 2,
      RisingThreshold: 9999,
      FallingThreshold: 0,
      FallingEventIndex: 1,
    };
    const columns = Object.entries(alarm).flatMap(([column, value]) => [`alarm${column}.1`, 'i', value]);
    await probe.set(...columns, 'alarmVariable.1', 'o', packets);
    await probe.set('alarmStatus.1', 'i', 1);
    await expect.poll(() => probe.count('alarmValue.1')).toBeGreaterThan(0);

    net.probe.ip('link set eth0 down');
    traffic.kill();
    const downAt = await probe.count('sysUpTime.0');
    await expect.poll(() => probe.count('sysUpTime.0'), { interval: 300 }).toBeGreaterThan(downAt + 210);
    expect(await probe.count('eventLastTimeSent.1')).toBe(0);
    net.probe.ip('link set eth0 up');
    await expect.poll(() => probe.count('eventLastTimeSent.1'), { interval: 300 }).toBeGreaterThan(0);
  });

  it("resumes, in the desktop's probe thread, the captures that were left running", async () => {
    const net = network('eth0', 'eth1');
    const stateDir = scratchFolder();
    const [program, words] = net.probe.command(process.execPath, [REMORA]);
    const app = await startApp(['--state-dir', stateDir], { command: [program, ...words] });
    onTestFinished(() => void app.process.kill());
    await net.probe.forward(Number(new URL(app.url).port));
    for (const name of ['eth0', 'eth1']) await app.call('sessions.startCapture', { name });
    await app.call('sessions.stopCapture', { name: 'eth1' });
    await app.call('sharing.change', { enabled: true, community: { name: 'c' } });
    await app.stop();

    const workerData = { stateFolder: stateDir, resumesCaptures: true };
    const thread = `new worker_threads.Worker(...${JSON.stringify([builtFile('probe-worker.js'), { workerData, execArgv: [] }])})`;
    net.probe.spawn(process.execPath, ['-e', thread]);
    const walk = ['-v2c', '-cc', '-m', '', '-t0.3', '-Oqv', '127.0.0.1:1161', numeric('etherStatsPkts')];
    const counts = () => net.probe.run('snmpwalk', ...walk);
    await expect.poll(counts).toBe('0\n');
    for (const link of ['eth1', 'eth0']) await net.peer.send(link, [frameOf(64)], { loops: 7 });
    await expect.poll(counts).toBe('7\n');
  });

  it('gives the bytes that tcpdump gives, with tags put back and under a cooked header', async () => {
    const { probe: inside, peer } = network('eth0');
    const frames = [frameOf(64), frameOf(300, 7), udpFrame({ from: host(1), to: host(2), vlan: [100, 20] }, 'two')];
    const hexOf = ({ bytes, start, capturedLength, originalLength }: Packet) =>
      `${originalLength} ${Buffer.from(bytes.subarray(start, start + capturedLength)).toString('hex')}`;
    for (const [device, linkType] of [
      ['eth0', 'EN10MB'],
      ['any', 'LINUX_SLL'],
    ]) {
      const [ours, theirs]: string[][] = [[], []];
      const helper = inside.spawn(process.execPath, [
        builtFile('capture-helper.js'),
        `--interface=${device}`,
        '--snap-length=96',
      ]);
      const tcpdump = inside.spawn('tcpdump', ['-i', device, '-y', linkType, ...'-s 96 -U -w -'.split(' ')]);
      const ring = new RingParser((packet) => ours.push(hexOf(packet)), 96);
      const pcap = new CaptureParser('tcpdump', (packet) => theirs.push(hexOf(packet)));
      helper.stdout!.on('data', (chunk: Buffer) => chunk.forEach((octet) => ring.push(Buffer.of(octet))));
      tcpdump.stdout!.on('data', (chunk) => pcap.push(chunk));
      let said = '';
      for (const child of [helper, tcpdump]) child.stderr!.on('data', (chunk) => (said += chunk));
      await expect.poll(() => said.match(/"ready"|listening on/g)?.length).toBe(2);
      await peer.send('eth0', frames);
      await expect.poll(() => [ours.length, theirs.length]).toEqual([3, 3]);
      expect(ours).toEqual(theirs);
    }
  });

  it('ends a helper whose messages nobody reads, although its input never tells of an end', async () => {
    const helper = network('eth0').probe.spawn(process.execPath, [builtFile('capture-helper.js'), '--interface=eth0']);
    await once(helper.stderr!, 'data');
    helper.stderr!.destroy();
    await expect.poll(() => helper.signalCode).toBe('SIGTERM');
  });

  it('names an unknown interface and the choices, in one line', async () => {
    await expect(startLiveProbe(network('eth0').probe, ['-i', 'eht0'])).rejects.toThrow(
      /^exit 1: remora: there is no interface named eht0; choose one of lo, .*eth0.*\n$/,
    );
  });

  it.each([
    ['tcpdump', '-c 30 -i eth0 -w -'],
    ['dumpcap', '-c 30 -i eth0 -w -'],
  ])('reads a pipe from %s', async (program, words) => {
    const { probe: inside, peer } = network('eth0');
    const capture = inside.spawn(program, words.split(' '));
    const report = inside.spawn(process.execPath, [
      REMORA,
      'report',
      '-',
      '--table',
      'etherStatsTable',
      '--format',
      'json',
    ]);
    capture.stdout!.pipe(report.stdin!);
    const printed = report.stdout!.toArray();
    while (capture.exitCode === null) await peer.send('eth0', [frameOf(200)], { loops: 30 });
    const [row] = JSON.parse(Buffer.concat(await printed).toString()).etherStatsTable;
    expect(row).toMatchObject({ etherStatsPkts: 30, etherStatsOctets: 6000 });
  });

  it('counts a transfer alike with offloads on and off', async () => {
    const net = network();
    const links = ['merged', 'plain'];
    links.forEach((name, i) => net.addLink(name, { addresses: [`10.9.${i}.1/24`, `10.9.${i}.2/24`] }));
    for (const end of [net.probe, net.peer]) end.runSync('ethtool', ...'-K plain tso off gso off gro off'.split(' '));
    const unsplit = fileWith('capture: {splitOffloads: false}');
    const probe = await startLiveProbe(net.probe, ['-i', 'merged', '-i', 'plain']);
    const naive = await startLiveProbe(net.probe, ['-i', 'merged', '--config', unsplit]);
    const SIZE = 16_000_000;
    const serve = `net.createServer((s) => s.resume()).listen(9000, () => console.log('ready'))`;
    await once(net.peer.spawn(process.execPath, ['-e', serve]).stdout!, 'data');

    function retransmissions() {
      const [names, values] = net.probe
        .runSync('grep', '^Tcp:', '/proc/net/snmp')
        .split('\n')
        .map((line) => line.split(' '));
      return Number(values[names.indexOf('RetransSegs')]);
    }

    // Only the sender's frames are compared: the receiver really does acknowledge merged frames less often.
    async function transfer(name: string, i: number) {
      const [index, before] = [await probe.ifIndex(name), retransmissions()];
      await net.probe.run(
        process.execPath,
        '-e',
        `net.connect(9000, '10.9.${i}.2').end(Buffer.alloc(${SIZE})).resume()`,
      );
      const octets = () => probe.count(`mediaIndependentOutOctets.${index}`);
      // On a busy machine TCP sends some segments twice, and not as many in one transfer as in the other.
      const repeats = retransmissions() - before;
      await expect.poll(octets).toBeGreaterThan((SIZE * 1518) / 1448);
      expect(await probe.count(`etherStatsOversizePkts.${index}`)).toBe(0);
      const packets = await probe.count(`mediaIndependentOutPkts.${index}`);
      return { packets: packets - repeats, octets: (await octets()) - 1518 * repeats };
    }
    const [merged, plain] = [await transfer('merged', 0), await transfer('plain', 1)];
    expect(Math.abs(merged.packets / plain.packets - 1)).toBeLessThan(0.02);
    expect(Math.abs(merged.octets / plain.octets - 1)).toBeLessThan(0.02);
    expect(await naive.count(`etherStatsOversizePkts.${await naive.ifIndex('merged')}`)).toBeGreaterThan(50);
  });
});
