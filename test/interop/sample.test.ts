import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeSample } from '../../core/sample/index.ts';
import { hasTools, scratchFolder } from '../support/tools.ts';

const FIELDS = [
  'frame.protocols',
  'frame.time_delta',
  '_ws.expert.severity',
  'vlan.id',
  'tcp.analysis.retransmission',
  'tls.handshake.extensions_server_name',
  'http.response.code',
  'dns.flags.rcode',
] as const;
const ERROR = String(0x800000);

describe.skipIf(!hasTools('tshark'))('the built-in sample, as tshark decodes it', () => {
  const path = join(scratchFolder(), 'sample.pcap');
  let frames: string[][];
  const seen = (field: (typeof FIELDS)[number]): string[] => [
    ...new Set(frames.flatMap((values) => values[FIELDS.indexOf(field)].split(/[,:]/)).filter(Boolean)),
  ];

  beforeAll(async () => {
    await writeSample(path);
    const checksums = ['ip', 'tcp', 'udp'].flatMap((layer) => ['-o', `${layer}.check_checksum:true`]);
    const options = ['-r', path, ...checksums, '-T', 'fields', ...FIELDS.flatMap((field) => ['-e', field])];
    const text = execFileSync('tshark', options, { encoding: 'utf8', maxBuffer: 1 << 26, stdio: 'pipe' });
    frames = text.split('\n').flatMap((line) => (line ? [line.split('\t')] : []));
  }, 120_000);

  test('has no malformed frame, wrong checksum or step back in time', () => {
    expect(frames.length).toBeGreaterThan(30_000);
    expect(seen('_ws.expert.severity')).not.toContain(ERROR);
    expect(seen('frame.time_delta').filter((delta) => delta.startsWith('-'))).toEqual([]);
  });

  test("holds an office's protocols and VLANs", () => {
    const protocols =
      'arp lldp stp ipv6 icmp icmpv6 dns mdns dhcp ntp snmp http tls quic smtp pop ftp ftp-data sip rtp';
    expect(seen('frame.protocols')).toEqual(expect.arrayContaining(`${protocols} ssh smb2 pgsql resp`.split(' ')));
    expect(seen('vlan.id').sort()).toEqual(['10', '20', '30', '40', '50']);
  });

  test('names its servers, also inside QUIC', () => {
    const [protocols, serverName] = [0, FIELDS.indexOf('tls.handshake.extensions_server_name')];
    expect(frames.some((frame) => frame[protocols].includes('quic') && frame[serverName] === 'video.example')).toBe(
      true,
    );
  });

  test('has faults to find', () => {
    expect(seen('tcp.analysis.retransmission')).not.toEqual([]);
    expect(seen('http.response.code')).toEqual(expect.arrayContaining(['200', '404', '500']));
    expect(seen('dns.flags.rcode')).toEqual(expect.arrayContaining(['0', '2', '3']));
  });

  test('is the same every time', async () => {
    await writeSample(`${path}.again`);
    expect(readFileSync(`${path}.again`).equals(readFileSync(path))).toBe(true);
  });
});
