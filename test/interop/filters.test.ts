import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readCapture } from '../../core/capture/read-capture.ts';
import { writeCapture } from '../../core/capture/write-capture.ts';
import { catalogue, type FieldType } from '../../core/decode/fields/catalogue.ts';
import { TcpFlag } from '../../core/decode/frame.ts';
import { CONNECTION_FIELDS } from '../../core/equation/connection-fields.ts';
import { FRAME_FIELDS } from '../../core/equation/header-fields.ts';
import { Pass } from '../../core/protocols/pass/pass.ts';
import { at, host, pcapFile, tcpFrame, zeros } from '../support/frames.ts';
import { hasShared, hasTools, scratchFolder, sharedPath } from '../support/tools.ts';

const tshark = (...words: string[]): string[] =>
  execFileSync('tshark', words, { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: ['ignore', 'pipe', 'ignore'] }).split(
    '\n',
  );

/** The fields that tshark found at all, and the frames in which Remora has other values. */
async function compare(path: string, names: readonly string[]): Promise<{ seen: Set<string>; differences: string[] }> {
  const lines = tshark(
    '-nr',
    path,
    '-o',
    'http.desegment_body:false',
    '-T',
    'fields',
    ...names.flatMap((name) => ['-e', name]),
  );
  const specs = names.map((name) => catalogue.get(name)!);
  const pass = new Pass(specs);
  const [seen, differences] = [new Set<string>(), [] as string[]];
  let number = 0;
  await readCapture(path, (packet) => {
    pass.feed(packet);
    lines[number++].split('\t').forEach((theirs, i) => {
      const { name, type } = specs[i];
      const [{ count, values }] = pass.placesOf(specs[i]);
      const ours = values.slice(0, count).map((value) => (typeof value === 'number' ? value : Buffer.from(value)));
      const expected =
        type === 'text' || theirs === ''
          ? theirs
          : theirs
              .split(',')
              .map((each) => ({ True: 1, False: 0 })[each] ?? Number(each))
              .join();
      if (theirs) seen.add(name);
      if (type === 'marker' ? count > 0 !== (theirs !== '') : ours.join() !== expected)
        differences.push(`#${number} ${name}: ${ours} ≠ ${theirs}`);
    });
  });
  return { seen, differences };
}

/** In two connections of teams.pcap, tshark stops reading TLS where segments are out of order. */
const TSHARK_GIVES_UP = /^#(162|6[0-3]\d) tls\..* ≠ $/;
/** Both repeat it on most frames of a connection, and differ in one. */
const REPEATED = 'tcp.analysis.initial_rtt:  ≠';
const ANALYSIS = [...catalogue.keys()].filter((name) => /^tcp\.analysis\.(?!rto)/.test(name));
const NUMBERS = ['stream', 'seq', 'nxtseq', 'ack', 'len', 'window_size', 'time_relative', 'time_delta'].map(
  (name) => `tcp.${name}`,
);

/** One connection in which everything goes wrong once. A step is a time in ms, a sender, and relative numbers. */
function troubledConnection(): string {
  const { syn, ack, fin } = TcpFlag;
  const steps: [
    ms: number,
    sender: 'c' | 's',
    seq: number,
    ack: number,
    length: number,
    window?: number,
    flags?: number,
  ][] = [
    [0, 'c', 0, 0, 0, 1000, syn],
    [10, 's', 0, 1, 0, 1000, syn | ack],
    [20, 'c', 1, 1, 0],
    [21, 'c', 1, 1, 100],
    [22, 'c', 201, 1, 100],
    [23, 'c', 101, 1, 100],
    [30, 's', 1, 301, 0],
    [40, 'c', 301, 1, 100],
    [41, 'c', 401, 1, 100],
    [42, 'c', 501, 1, 100],
    [50, 's', 1, 301, 0],
    [51, 's', 1, 301, 0],
    [52, 'c', 301, 1, 100],
    [400, 'c', 401, 1, 100],
    [410, 's', 1, 601, 0, 100],
    [420, 'c', 501, 1, 100],
    [430, 'c', 601, 1, 100],
    [440, 's', 1, 701, 0, 0],
    [700, 'c', 701, 1, 1],
    [710, 's', 1, 701, 0, 0],
    [800, 's', 1, 701, 0],
    [5000, 'c', 700, 1, 0],
    [5010, 's', 1, 701, 0],
    [6000, 's', 1, 901, 0],
    [6010, 'c', 901, 1, 0, 1000, fin | ack],
    [9000, 'c', 70_000, 0, 0, 1000, syn],
  ];
  const [client, server] = [host(1), host(2, 9999)];
  return pcapFile(
    steps.flatMap(([ms, sender, seq, acknowledged, length, window = 1000, flags = ack]) => {
      const [from, to, own, peer] =
        sender === 'c' ? [client, server, 2 ** 32 - 150, 7000] : [server, client, 7000, 2 ** 32 - 150];
      const numbers = { sequence: (own + seq) >>> 0, acknowledgment: flags & ack ? (peer + acknowledged) >>> 0 : 0 };
      return at(ms / 1000, tcpFrame({ from, to, flags, window, ...numbers }, zeros(length)));
    }),
  );
}

/** Those of tshark that each of Remora's may stand for. It shows a few by their text, or only says that they are there. */
const TYPES: Record<FieldType, RegExp> = {
  number: /INT|FRAMENUM|DOUBLE|FLOAT|BOOLEAN/,
  flag: /BOOLEAN|INT/,
  duration: /RELATIVE_TIME/,
  time: /ABSOLUTE_TIME/,
  text: /STRING|OID|BYTES/,
  bytes: /BYTES|STRING|NONE|INT64/,
  mac: /ETHER|BYTES/,
  ipv4: /IPv4/,
  ipv6: /IPv6/,
  address: /IPv/,
  marker: /./,
  protocol: /./,
};

describe.skipIf(!hasTools('tshark'))('fields beside tshark', () => {
  it("have Wireshark's names and types", () => {
    const theirs = new Map(tshark('-G', 'fields').map((line) => line.split('\t').slice(2, 4) as [string, string]));
    const strangers = [...catalogue.values()].filter(
      (spec) =>
        !CONNECTION_FIELDS.has(spec) &&
        !FRAME_FIELDS.has(spec) &&
        !(theirs.has(spec.name) && TYPES[spec.type].test(theirs.get(spec.name) ?? 'protocol')),
    );
    expect(strangers.map(({ name, type }) => `${name}: ${type}, not ${theirs.get(name)}`)).toEqual([]);
  });

  it('judge every kind of TCP trouble alike', async () => {
    const { seen, differences } = await compare(troubledConnection(), [...ANALYSIS, ...NUMBERS]);
    expect(differences).toEqual([]);
    expect(ANALYSIS.filter((name) => !seen.has(name))).toEqual([]);
  });

  it.skipIf(!hasShared('captures/real'))(
    'have the same values on real traffic, where they need earlier frames',
    async () => {
      const merged = join(scratchFolder(), 'merged.pcapng');
      await writeCapture(merged, {}, async (writer) => {
        for (const name of [
          'teams.pcap',
          'dns_fragmented.pcap',
          'http-lines-split.pcap',
          '443-curl.pcap',
          'snmp.pcap',
          'vxlan.pcap',
        ]) {
          await readCapture(sharedPath('captures/real', name), (packet) => writer.add(packet));
        }
      });
      const others = [
        'udp.stream',
        'dns.qry.name',
        'dns.time',
        'http.host',
        'http.time',
        'tls.handshake.type',
        'tls.record.length',
        'tls.handshake.ja3',
      ];
      const { seen, differences } = await compare(merged, [...ANALYSIS, ...NUMBERS, ...others]);
      expect(differences.filter((line) => !TSHARK_GIVES_UP.test(line))).toEqual([expect.stringContaining(REPEATED)]);
      expect([...seen]).toEqual(expect.arrayContaining([...others, 'tcp.analysis.retransmission']));
    },
  );
});
