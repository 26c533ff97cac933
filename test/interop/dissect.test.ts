import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { readCapture } from '../../core/capture/read-capture.ts';
import { writeCapture } from '../../core/capture/write-capture.ts';
import { dissect } from '../../core/protocols/pass/dissect.ts';
import { eachField, type Field } from '../../core/decode/fields/field.ts';
import { TSHARK_HINTS } from '../support/carriers.ts';
import { specimens } from '../support/specimens.ts';
import { hasShared, hasTools, scratchFolder, sharedFiles } from '../support/tools.ts';

interface Tree {
  origin: string;
  layers: Field[];
}

/** Remora dissects each frame by itself, so tshark is asked to do the same. */
const ONE_FRAME_AT_A_TIME = [
  'ip.defragment:false',
  'ipv6.defragment:false',
  'tcp.desegment_tcp_streams:false',
  'tcp.analyze_sequence_numbers:false',
  'tls.desegment_ssl_records:false',
].flatMap((setting) => ['-o', setting]);
const [BETWEEN_FIELDS, BETWEEN_VALUES] = ['\x01', '\x02'];
/** For each protocol that has a tree, a field that Remora must find wherever tshark does. */
const KEY_FIELDS = (
  'eth.src vlan.id sll.pkttype arp.opcode lldp.tlv.type ip.src ipv6.src icmp.type icmpv6.type tcp.srcport ' +
  'udp.srcport dns.id dhcp.id ntp.flags.mode http.request.method http.response.code tls.handshake.random ' +
  'quic.version snmp.name sip.Call-ID ssh.message_code dtls.record.epoch ftp.request.command gtp.teid erspan.spanid geneve.vni ' +
  'nbns.name syslog.level igmp.maddr stp.root.hw pop.request.command imap.request.command dhcpv6.msgtype smb2.cmd ' +
  'kerberos.CNameString mysql.query pgsql.query tftp.source_file wg.sender'
).split(' ');
/** They stand for whatever has no other name, and tshark has more names. */
const OF_ANY_KIND = /^(data\.|http\.(request|response)\.line|http\.file_data|udp\.payload)/;
const SPANS_ITS_OPTION = 'dhcp.option.type';
/**
 * Where tshark's memory of a connection makes it show nothing: it takes a retransmitted key exchange for encrypted,
 * and without reassembly it takes one connection for SSL 2.
 */
const TSHARK_IS_MISLED = /^(ocs\.pcap#52|teams\.pcap#6[0-3]\d) \S+ tls\..* ≠ $/;
/** It pads Microsoft's TURN, which has no padding, leaves out attributes that it doesn't know, and misses an RTCP report. */
const IS_MICROSOFT_CALL = /^teams\.pcap(\S+ \S+ stun\.att|#1501 \S+ rtcp)\./;
/** It cuts the ends off an IMAP password, takes the lines of a message for responses, and knows OpenVPN only by port. */
const TSHARK_IS_WRONG = /^(imap\.pcap#(11|32) \S+ imap|openvpn\.pcap#\d+ \S+:data openvpn)\./;
/** Wrappings that tshark opens and Remora doesn't. */
const UNOPENED = /:(openvpn|quic):/;

const tshark = (path: string, ...options: string[]): string =>
  execFileSync('tshark', ['-n', '-r', path, ...ONE_FRAME_AT_A_TIME, ...TSHARK_HINTS, ...options], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, TZ: 'UTC' },
  });

const valuedFields = (layers: Field[]): Field[] =>
  [...eachField(layers)].filter(
    ({ name, value, isDerived }) => name !== '' && value !== undefined && !isDerived && !OF_ANY_KIND.test(name),
  );

/** Compares across tshark's notations, and Remora's way of shortening long values. */
function agrees({ name, value }: Field, theirs: string): boolean {
  if (/^ntp\.(reftime|org|rec|xmt)/.test(name)) {
    return value === 0 ? /NULL|1970/.test(theirs) : Math.abs(1000 * Number(value) - Date.parse(theirs)) < 1.01;
  }
  if (typeof value === 'number') return value === Number({ True: 1, False: 0 }[theirs] ?? theirs);
  const ours = String(value).replaceAll('\\x0a', '\\n');
  // In a record, tshark adds what kind of service the name is for.
  if (name === 'nbns.name') return ours === theirs.replace(/ \(.*\)$/, '');
  if (ours === '') return theirs === '' || theirs === '<MISSING>';
  return ours.endsWith('…') ? theirs.startsWith(ours.slice(0, -1)) : ours === theirs;
}

/** tshark says nothing of a TLS record or a DNS answer that the frame holds only the start of. */
function withoutUnfinished(layers: Field[]): Field[] {
  const isLastUnfinished = layers.at(-1)?.label === 'Continues in another frame';
  return layers.map((layer, i) => {
    const children = layer.children.filter(({ text }) => !text.endsWith('continued in the next segment'));
    return { ...layer, children: isLastUnfinished && i === layers.length - 2 ? children.slice(0, -1) : children };
  });
}

function compare(path: string, trees: Tree[]): { differences: string[]; values: number } {
  const names = [...new Set(trees.flatMap(({ layers }) => valuedFields(layers).map(({ name }) => name)))];
  const format = ['-T', 'fields', '-E', `separator=${BETWEEN_FIELDS}`, '-E', `aggregator=${BETWEEN_VALUES}`];
  const lines = tshark(path, ...format, ...['frame.protocols', ...names].flatMap((name) => ['-e', name])).split('\n');
  const differences: string[] = [];
  let values = 0;
  trees.forEach(({ origin, layers }, i) => {
    const [stack, ...columns] = lines[i].split(BETWEEN_FIELDS);
    const theirs = new Map(names.map((name, column) => [name, columns[column].split(BETWEEN_VALUES)]));
    const found = new Set(valuedFields(layers).map(({ name }) => name));
    for (const name of UNOPENED.test(stack) ? [] : KEY_FIELDS) {
      if (theirs.get(name)?.[0] && !found.has(name)) differences.push(`${origin} ${stack} lacks ${name}`);
    }
    for (const field of valuedFields(withoutUnfinished(layers))) {
      const expected = theirs.get(field.name) ?? [];
      // tshark lists the types that an NSEC record mentions under the same name as those of records.
      if (field.name === 'dns.resp.type') expected.splice(0, expected.indexOf(String(field.value)));
      const value = expected.shift() ?? '';
      if (!agrees(field, value)) differences.push(`${origin} ${stack} ${field.name}: ${field.value} ≠ ${value}`);
      values++;
    }
  });
  return { differences, values };
}

describe.skipIf(!hasTools('tshark'))('field trees beside tshark', () => {
  const path = join(scratchFolder(), 'specimens.pcapng');
  const packets = specimens();
  beforeAll(() => writeCapture(path, {}, (writer) => packets.forEach((packet) => writer.add(packet))));
  const trees = packets.map((packet, i) => ({ origin: `#${i + 1}`, layers: dissect(packet).layers }));

  it('have the same values for every protocol', () => {
    expect(trees.flatMap(({ layers }) => valuedFields(layers).map(({ name }) => name))).toEqual(
      expect.arrayContaining(KEY_FIELDS),
    );
    expect(compare(path, trees).differences).toEqual([]);
  });

  it('point at the same bytes', () => {
    const frames = tshark(path, '-T', 'pdml').split('<packet>').slice(1);
    const misplaced = trees.flatMap(({ origin, layers }, i) => {
      const theirs = [...frames[i].matchAll(/<field name="([^"]+)"[^>]* size="(\d+)" pos="(\d+)"/g)];
      // The two differ in whether a few bits, or a value with a tag or line ending, take in the octets around them.
      const overlaps = ({ name, offset, length }: Field): boolean =>
        theirs.some(([, other, size, at]) => {
          const [start, end] = [Number(at), Number(at) + Number(size)];
          const nested = (start <= offset && end >= offset + length) || (start >= offset && end <= offset + length);
          return other === name && nested && Math.abs(Number(size) - length) <= 3;
        });
      return valuedFields(layers)
        .filter(
          (field) =>
            field.value !== '' && field.source === undefined && field.name !== SPANS_ITS_OPTION && !overlaps(field),
        )
        .map(({ name, offset, length }) => `${origin} ${name} at ${offset}+${length}`);
    });
    expect(misplaced).toEqual([]);
  });

  it.skipIf(!hasShared('captures/real'))('have the same values on real traffic', async () => {
    // One merged file, since starting tshark takes longer than reading most of them.
    const merged = join(scratchFolder(), 'merged.pcapng');
    const real: Tree[] = [];
    await writeCapture(merged, {}, async (writer) => {
      for (const file of sharedFiles('captures/real')) {
        let number = 0;
        await readCapture(file, (packet) => {
          writer.add(packet);
          real.push({ origin: `${basename(file)}#${++number}`, layers: dissect(packet).layers });
        });
      }
    });
    const { differences, values } = compare(merged, real);
    const excuses = [TSHARK_IS_MISLED, IS_MICROSOFT_CALL, TSHARK_IS_WRONG];
    expect(differences.filter((line) => !excuses.some((excuse) => excuse.test(line)))).toEqual([]);
    expect(values).toBeGreaterThan(300_000);
  });
});
