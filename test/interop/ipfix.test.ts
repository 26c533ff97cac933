import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { describe, expect, it, onTestFinished } from 'vitest';
import { host, host6, pcapFile, udpFrame } from '../support/frames.ts';
import { startLiveProbe } from '../support/live-probe.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { findTool, hasTools, REMORA, scratchFolder } from '../support/tools.ts';

const run = (program: string, ...words: string[]) =>
  execFileSync(program, words, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1e8 });

/** 300 exchanges, half of them over IPv6. Each has frames all through the 200 seconds, and every third is answered. */
const FRAMES = Array.from({ length: 3000 }, (_, i) => {
  const n = i % 300;
  const ends = [host, host6][n % 2];
  const [client, server] = [ends(1 + n, 40_000 + n), ends(999, 7777)];
  const way = n % 3 === 0 && i % 600 >= 300 ? { from: server, to: client } : { from: client, to: server };
  return { time: i / 15, bytes: udpFrame(way, Buffer.alloc(20 + (i % 97))) };
});

type Row = [source: string, port: string | number, packets: string | number, octets: string | number];

function sumsOf(rows: Row[]) {
  const sums: Record<string, number[]> = {};
  for (const [source, port, packets, octets] of rows) {
    const [p, o] = sums[`${source} ${port}`] ?? [0, 0];
    sums[`${source} ${port}`] = [p + Number(packets), o + Number(octets)];
  }
  return sums;
}

/** What each end sent, by `remora connections`. */
function remoraSums(path: string) {
  const connections = JSON.parse(run(process.execPath, REMORA, 'connections', path, '--format', 'json'));
  return sumsOf(
    connections.flatMap((c) =>
      ['client', 'server'].map((end) => [c[end], c[`${end}Port`], c[`${end}Packets`], c[`${end}Octets`]]),
    ),
  );
}

it('refuses a second --ipfix, which would leave the first collector without records', () => {
  const flags = ['--ipfix', '127.0.0.1:4739', '--ipfix', '127.0.0.1:4740', '--check'];
  const { status, stdout, stderr } = spawnSync(process.execPath, [REMORA, 'probe', ...flags], { encoding: 'utf8' });
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/--ipfix.*There can be only one collector/);
});

describe.skipIf(!hasTools('tshark'))('--ipfix', () => {
  it('sends a file’s connections in small messages that tshark decodes, numbered without a gap', async () => {
    const socket = createSocket({ type: 'udp4', recvBufferSize: 1e6 }).bind(0, '127.0.0.1');
    onTestFinished(() => void socket.close());
    await once(socket, 'listening');
    const messages: Buffer[] = [];
    socket.on('message', (bytes) => messages.push(bytes));
    const path = pcapFile(FRAMES);
    const flags = ['--read', path, '--ipfix', `127.0.0.1:${socket.address().port}`, '--state-dir', scratchFolder()];
    const probe = spawn(process.execPath, [REMORA, 'probe', ...flags]);
    onTestFinished(() => void probe.kill('SIGKILL'));
    probe.stdout.on('data', (text) => String(text).includes('end frames') && probe.kill());
    await once(probe, 'close');
    const expected = remoraSums(path);
    await new Promise((resolve) => setImmediate(resolve));

    expect(Math.max(...messages.map(({ length }) => length))).toBeLessThanOrEqual(1280 - 48);
    const seen = pcapFile(messages.map((bytes) => udpFrame({ from: host(1), to: host(2, 4739) }, bytes)));
    const fields = ['srcaddr', 'srcaddrv6', 'srcport', 'packets', 'octets', 'sequence', 'appl_name'];
    const words = [...fields.flatMap((name) => ['-e', `cflow.${name}`]), '-e', '_ws.expert'];
    const rows: Row[] = [];
    for (const line of run('tshark', '-nr', seen, '-Tfields', ...words)
      .split('\n')
      .slice(0, -1)) {
      const [v4, v6, ports, packets, octets, [sequence], names, faults] = line
        .split('\t')
        .map((text) => text.match(/[^,]+/g) ?? []);
      expect([Number(sequence), faults, names]).toEqual([rows.length, [], ports.map(() => 'udp/7777')]);
      // tshark lists the two kinds of address apart, so these sums go by port.
      const all = ports.map((port, i) => [port, packets[i], octets[i]]);
      expect(v4.length + v6.length).toBe(all.length);
      rows.push(...all.map((counts) => ['', ...counts] as Row));
    }
    const byPort = Object.entries(expected).map(([end, counts]) => ['', end.split(' ')[1], ...counts] as Row);
    expect(sumsOf(rows)).toEqual(sumsOf(byPort));
    expect(rows.length).toBeGreaterThan(1000);
  });

  it.skipIf(!hasNamespaces() || !hasTools('nfcapd'))(
    'gives nfcapd the sums of a live capture that is stopped',
    async () => {
      const [net, folder] = [new Network('eth0'), scratchFolder()];
      onTestFinished(() => net.close());
      const collector = net.probe.spawn(findTool('nfcapd')!, ['-b', '127.0.0.1', '-p', '4739', '-w', folder]);
      let log = '';
      for (const stream of [collector.stdout!, collector.stderr!]) stream.on('data', (text) => (log += text));
      await expect.poll(() => net.probe.runSync('ss', '-uln'), { timeout: 20_000 }).toContain(':4739');
      const probe = await startLiveProbe(net.probe, ['--interface', 'eth0', '--ipfix', '127.0.0.1:4739']);
      const frames = FRAMES.map(({ bytes }) => bytes);
      await net.peer.send('eth0', frames);
      const counted = `etherStatsPkts.${await probe.ifIndex('eth0')}`;
      await expect.poll(() => probe.count(counted), { timeout: 20_000 }).toBe(3000);
      await probe.stop();
      await expect.poll(() => net.probe.runSync('ss', '-uln'), { timeout: 20_000 }).toMatch(/UNCONN +0 /);
      collector.kill();
      await once(collector, 'close');

      const lines = run('nfdump', '-R', folder, '-q6N', '-o', 'fmt:%sa %sp %pkt %byt').trim().split('\n');
      const sent = Object.entries(remoraSums(pcapFile(frames))).filter(([, [packets]]) => packets > 0);
      expect(sumsOf(lines.map((line) => line.trim().split(/ +/) as Row))).toEqual(Object.fromEntries(sent));
      expect(log).toMatch(/Sequence Errors: 0, Bad Packets: 0/);
    },
  );
});
