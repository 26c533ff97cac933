import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readCapture } from '../../core/capture/read-capture.ts';
import { host, udpFrame } from '../support/frames.ts';
import { startLiveProbe } from '../support/live-probe.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { hasTools, REMORA, scratchFolder } from '../support/tools.ts';

const FRAMES = Array.from({ length: 100 }, (_, i) =>
  udpFrame({ from: host(1), to: host(2, 7000 + i) }, 'x'.repeat(958)),
);
const filesIn = (folder: string) =>
  readdirSync(folder).flatMap((name) => (name.endsWith('.pcapng') ? join(folder, name) : []));

function network() {
  const net = new Network('eth0', 'eth1');
  onTestFinished(() => net.close());
  return net;
}

describe.skipIf(!hasNamespaces() || !hasTools('tshark', 'snmpget'))('remora probe --record', () => {
  it('leaves files that tshark reads after kill -9, with the names of the interfaces', async () => {
    const [net, folder] = [network(), scratchFolder()];
    const probe = await startLiveProbe(net.probe, ['-i', 'eth0', '-i', 'eth1', '--record', folder]);
    await Promise.all([net.peer.send('eth0', FRAMES, { loops: 3 }), net.peer.send('eth1', FRAMES)]);
    const counted = () => execFileSync('capinfos', ['-TrcM', ...filesIn(folder)], { encoding: 'utf8', stdio: 'pipe' });
    await expect.poll(counted, { timeout: 20_000, interval: 300 }).toMatch(/\t400\n$/);
    await probe.stop('SIGKILL');
    const fields = ['-n', '-T', 'fields', '-e', 'frame.interface_name', '-e', 'frame.len'];
    const lines = execFileSync('tshark', ['-r', ...filesIn(folder), ...fields], { encoding: 'utf8', stdio: 'pipe' });
    expect(lines.trim().split('\n').sort()).toEqual([
      ...Array(300).fill('eth0\t1000'),
      ...Array(100).fill('eth1\t1000'),
    ]);
  });

  it('records and counts, each once and in order, the frames that came while it was stalled', async () => {
    const [net, folder] = [network(), scratchFolder()];
    const probe = await startLiveProbe(net.probe, ['-i', 'eth0', '--record', folder]);
    const index = await probe.ifIndex('eth0');
    probe.process.kill('SIGSTOP');
    // More than half of the kernel's ring, so that the helper holds some.
    await net.peer.send('eth0', FRAMES, { loops: 500, perSecond: 200_000 });
    probe.process.kill('SIGCONT');
    await expect.poll(() => probe.count(`etherStatsPkts.${index}`), { timeout: 20_000 }).toBe(50_000);
    expect(await probe.count(`mediaIndependentInOctets.${index}`)).toBe(50_000 * 1004);
    await probe.stop();
    let [frames, wrong] = [0, 0];
    await readCapture(filesIn(folder), ({ bytes, start, capturedLength }) => {
      if (!FRAMES[frames++ % FRAMES.length].equals(bytes.subarray(start, start + capturedLength))) wrong++;
    });
    expect([frames, wrong]).toEqual([50_000, 0]);
  });

  it('goes on counting when its disk is full', async () => {
    const [net, folder] = [network(), scratchFolder()];
    // `ip netns exec` gives the command mounts of its own.
    const onSmallDisk = ['sh', '-c', 'mount -t tmpfs -o size=1m small "$0" && exec "$@"', folder];
    const command = [...onSmallDisk, process.execPath, REMORA];
    const probe = await startLiveProbe(net.probe, ['-i', 'eth0', '--record', folder], { command });
    await net.peer.send('eth0', FRAMES, { loops: 20 });
    await expect.poll(() => probe.output.stderr, { timeout: 20_000 }).toContain('is paused: the disk is full');
    const packets = `etherStatsPkts.${await probe.ifIndex('eth0')}`;
    await expect.poll(() => probe.count(packets), { timeout: 20_000 }).toBe(2000);
    const [file] = filesIn(`/proc/${probe.process.pid}/root${folder}`);
    expect(execFileSync('capinfos', ['-TrcM', file], { encoding: 'utf8' })).toMatch(/\t\d{3}\n$/);
  });
});
