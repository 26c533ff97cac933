import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { LinkType, type Packet } from '../../core/capture/packet.ts';
import { readCapture } from '../../core/capture/read-capture.ts';
import { writeCapture } from '../../core/capture/write-capture.ts';
import { extract } from '../../core/equation/extract.ts';
import { TAG_TYPES } from '../../core/equation/headers.ts';
import { anyFrame, directory } from '../support/equations.ts';
import { bytes, host, macOctets, packets, pcapBytes, pcapFile, u16, u32, udpFrame, zeros } from '../support/frames.ts';
import { hasShared, hasTools, REMORA, scratchFolder, sharedFiles } from '../support/tools.ts';

const EQUATIONS = [
  ...['ip', 'ip6', 'arp', 'tcp', 'udp', 'icmp', 'icmp6', 'igmp', 'broadcast', 'multicast', 'ip multicast'],
  ...['ip6 multicast', 'ip proto 47', 'proto \\udp', 'ether proto 0x888e', 'less 64', 'greater 1400', 'len >= 100'],
  ...['host 192.168.1.6', 'src host 192.168.2.126', 'dst 10.0.0.2', 'host 2001:db8::1', 'arp host 192.168.1.1'],
  ...['net 192.168.0.0/16', 'src net 10', 'dst net 224.0.0.0 mask 240.0.0.0', 'net fe80::/10'],
  ...['src and dst net 192.168', 'host 10.0.0.1 or 8.8.8.8', 'host 10.0.0.1 and not (10.0.0.2 or 10.0.0.3)'],
  ...['ether host 02:00:00:00:00:01', 'ether dst 1:0:5e:0:0:fb', 'not ether src 02:00:00:00:00:02'],
  ...['port 53', 'tcp port 80', 'udp dst port 53', 'src port 443', 'port 80 or 443', 'port ftp or ftp-data'],
  ...['portrange 1-1023', 'udp src portrange 49152-65535', 'not port 443', 'ip and not port 22 and not port 53'],
  ...['tcp[13] & 2 != 0', 'tcp[tcpflags] & (tcp-syn|tcp-ack) == tcp-syn', 'tcp[13] = 0x18', 'tcp[12] >> 4 > 5'],
  ...[
    'icmp[icmptype] != icmp-echo',
    'icmp6[0] >= 133',
    'udp[4:2] < 50',
    'ether[0] & 1 = 0',
    'ip[8] <= 1',
    'ip6[7] = 255',
  ],
  ...['ip[0] & 0xf > 5', 'ip[6:2] & 0x3fff != 0', 'ip[6:2] & 0x1fff != 0 and udp', 'ip6[6] = 44 and udp'],
  ...['tcp[20:2] = 0x4747', 'not tcp[40] = 0x47', 'not udp[8] & 0x80 = 0', '100 < ip[2:2]'],
  ...['pppoes', 'pppoed', 'pppoes and udp port 514', 'mpls', 'esp', 'ip protochain 17', 'ip6 protochain 17', 'llc ui'],
  ...['link[0] & 1 = 1', 'link broadcast', 'ether proto \\lat', 'isis', 'geneve 7'],
  'tcp[((tcp[12] & 0xf0) >> 2):4] = 0x47455420',
  'tcp port 80 and (((ip[2:2] - ((ip[0]&0xf)<<2)) - ((tcp[12]&0xf0)>>2)) != 0)',
  ...[
    'udp or tcp and port 443',
    'udp || (tcp && port 443)',
    '!tcp && !udp',
    'not (ip or ip6)',
    'not arp and broadcast',
  ],
];

const isUntaggedEthernet = ({ linkType, capturedLength, view, start }: Packet): boolean =>
  linkType === LinkType.ethernet &&
  capturedLength >= 14 &&
  !TAG_TYPES.some((type) => type === view.getUint16(start + 12));

/** Time, lengths and the start of each frame: enough to tell which frames a file has. */
async function framesIn(path: string): Promise<string[]> {
  const frames: string[] = [];
  await readCapture(path, ({ seconds, nanoseconds, capturedLength, originalLength, view, start }) => {
    frames.push(`${seconds}.${nanoseconds} ${capturedLength}/${originalLength} ${view.getUint32(start + 8)}`);
  });
  return frames;
}

function agreesWithTcpdump(sources: () => string[], leastSelective: number): void {
  const folder = scratchFolder();
  const [input, ours, theirs] = ['in', 'ours', 'theirs'].map((name) => join(folder, `${name}.pcap`));
  let total = 0;
  let selective = 0;

  beforeAll(async () => {
    ({ frames: total } = await writeCapture(input, {}, async (writer) => {
      for (const path of sources())
        await readCapture(path, (packet) => isUntaggedEthernet(packet) && writer.add(packet));
    }));
  });

  it.each(EQUATIONS)('%s', async (equation) => {
    const options = { stdio: 'pipe', maxBuffer: 1 << 26 } as const;
    writeFileSync(theirs, execFileSync('tcpdump', ['--nano', '-r', input, '-w', '-', equation], options));
    const { written } = await extract(input, ours, equation, directory);
    expect(await framesIn(ours)).toEqual(await framesIn(theirs));
    selective += Number(written > 0 && written < total);
  });

  it('had equations that pick some frames and not others', () => {
    expect(selective).toBeGreaterThanOrEqual(leastSelective);
  });
}

describe.skipIf(!hasTools('tcpdump'))('extract picks the frames that tcpdump does', () => {
  describe('among generated frames with IP options and fragments', () => {
    agreesWithTcpdump(() => [pcapFile(fc.sample(anyFrame, { seed: 5, numRuns: 1500 }))], 45);
  });

  describe.skipIf(!hasShared('captures/real'))('in real captures', () => {
    agreesWithTcpdump(() => sharedFiles('captures/real'), 55);
  });
});

describe.skipIf(!hasTools('tcpdump'))('extract agrees with tcpdump on the words of one kind of link', () => {
  const datagram = udpFrame({ from: host(1), to: host(2, 53) }, 'data').subarray(14);
  const overWifi = (kind: number, direction: number): Buffer =>
    bytes(
      [kind, direction, 0, 0],
      ...[1, 2, 3].map((n) => macOctets(host(n).mac)),
      zeros(direction === 3 ? 8 : 2),
      [0xaa, 0xaa, 3, 0, 0, 0, 8, 0],
      datagram,
    );
  const wifi = [overWifi(0x80, 0), overWifi(0x40, 0), ...[0, 1, 2, 3].map((direction) => overWifi(0x08, direction))];
  const cooked = [0, 1, 4].map((type) => bytes(u16(type), u16(1), u16(6), zeros(8), u16(0x0800), datagram));
  const logged = [0, 1].map((n) =>
    bytes([61, 2, n, 2 * n], `em${n}`, zeros(13), `set${n}`, zeros(12), u32(3 + n), u32(7 + n), zeros(20), datagram),
  );
  const [first, third] = [host(1).mac, host(3).mac];

  it.each([
    ...[
      'type mgt',
      'wlan type data',
      'subtype beacon',
      'type mgt subtype probe-req',
      'dir tods',
      'wlan dir dstods',
    ].map((text) => [text, LinkType.ieee80211, wifi] as const),
    ...[
      `wlan dst ${first}`,
      `wlan src ${third}`,
      `wlan host ${first}`,
      `wlan dst ${third}`,
      `wlan ra ${first} and type data`,
    ].map((text) => [text, LinkType.ieee80211, wifi] as const),
    ...['inbound', 'outbound'].map((text) => [text, LinkType.linuxSll, cooked] as const),
    ...['on em1', 'rnr 3', 'srnr 8', 'rset set0', 'action block', 'reason fragment'].map(
      (text) => [text, LinkType.pflog, logged] as const,
    ),
  ])('%s', async (equation, linkType, frames) => {
    const [input, ours, theirs] = ['in', 'ours', 'theirs'].map((name) => join(scratchFolder(), `${name}.pcap`));
    await writeCapture(input, {}, (writer) =>
      packets(
        frames.map((frame, time) => ({ time, bytes: frame })),
        { linkType },
      ).forEach((packet) => writer.add(packet)),
    );
    writeFileSync(theirs, execFileSync('tcpdump', ['--nano', '-r', input, '-w', '-', equation], { stdio: 'pipe' }));
    const { read, written } = await extract(input, ours, equation, directory);
    expect(await framesIn(ours)).toEqual(await framesIn(theirs));
    expect(written).toBeGreaterThan(0);
    expect(written).toBeLessThan(read);
  });
});

describe('remora extract', () => {
  const frames = [53, 80, 53].map((port, i) => udpFrame({ from: host(1), to: host(2, port), vlan: i }, 'data'));
  const input = pcapFile(frames);
  const output = join(scratchFolder(), 'out.pcapng');
  const run = (words: string[], stdin?: Buffer): { status: number | null; stderr: string } =>
    spawnSync(process.execPath, [REMORA, 'extract', ...words], { input: stdin, encoding: 'utf8' });

  it.skipIf(!hasTools('tshark', 'capinfos'))('writes what tshark reads back, with the equation as a comment', () => {
    const result = run(['-', '--equation', 'dns', '--write', output], pcapBytes(frames));
    expect(result).toMatchObject({ status: 0, stderr: `Wrote 2 of 3 frames to ${output}\n` });
    const fields = ['frame.time_epoch', 'frame.len', 'frame.md5_hash'].flatMap((field) => ['-e', field]);
    const read = (...words: string[]): string =>
      execFileSync('tshark', ['-o', 'frame.generate_md5_hash:TRUE', '-T', 'fields', ...fields, ...words], {
        stdio: 'pipe',
      }).toString();
    expect(read('-r', output)).toBe(read('-r', input, '-Y', 'udp.port == 53'));
    expect(execFileSync('capinfos', ['-k', output]).toString()).toMatch(/comment:\s+dns/);
  });

  it('points at a mistake, and keeps an older file', () => {
    writeFileSync(output, 'older');
    const { status, stderr } = run([input, '--equation', 'tcp prot 80', '--write', output]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^remora: column 5: .*Write "port"\.\n {2}tcp prot 80\n {6}\^{4}\n$/);
    expect(run([`${input}.gone`, '--write', output]).status).toBe(1);
    expect(readFileSync(output, 'utf8')).toBe('older');
  });

  it('never overwrites its input', () => {
    expect(run([input, '--equation', 'tcp', '--write', input]).stderr).toContain('it is the capture being read');
    expect(readFileSync(input)).toEqual(pcapBytes(frames));
  });
});
