import { describe, expect, test } from 'vitest';
import { readCapture } from '../../core/capture/read-capture.ts';
import { PROTOCOLS } from '../../core/protocols/index.ts';
import { testProbe } from '../support/probe.ts';
import { run } from '../support/snmp.ts';
import { hasShared, hasTools, sharedPath } from '../support/tools.ts';

/** By tshark's `snmp.data`; responses and reports have no verb of their own. */
const SNMP_PDUS = ['get', 'get-next', '', 'set', 'trap', 'get-bulk', 'inform-request', 'trap'];

/** tshark recognises HTTP by its look on these; in the protocol directory, the server's port decides. */
const UNLISTED_PORTS = ['1234', '9099'];

const FIELDS = {
  http: { request: 'http.request.method', response: 'http.response.code' },
  ftp: { request: 'ftp.request.command', response: 'ftp.response.code' },
  smtp: { request: 'smtp.req.command', response: 'smtp.response.code' },
  pop3: { request: 'pop.request.command', response: 'pop.response.indicator' },
  snmp: { request: 'snmp.data', response: 'snmp.response_to' },
};
type Application = keyof typeof FIELDS;

/** The verb whose row of protocolDistStatsTable each frame of a capture adds to. */
async function countVerbs(path: string, application: Application) {
  const probe = testProbe();
  const verbs: (string | undefined)[] = [];
  let before: Record<string, number> = {};
  await readCapture(path, (packet) => {
    probe.sink(packet);
    const after: Record<string, number> = probe.protocols();
    const grown = Object.keys(after).filter((name) => after[name] !== before[name]);
    verbs.push(
      grown.map((name) => new RegExp(`^any\\..*\\.${application}[\\w-]*\\.(.+)$`).exec(name)?.[1]).find(Boolean),
    );
    before = after;
  });
  return verbs;
}

async function tsharkRows(path: string, fields: string[]) {
  const words = ['-r', path, '-n', '-o', 'tcp.desegment_tcp_streams:false', '-T', 'fields', '-E', 'occurrence=f'];
  const { stdout } = await run('tshark', [...words, ...fields.flatMap((field) => ['-e', field])]);
  return stdout
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => line.split('\t'));
}

describe.skipIf(!hasTools('tshark') || !hasShared('captures/real'))("verbs agree with tshark's", () => {
  test.each<[Application, string]>([
    ['http', 'http.pcapng'],
    ['http', 'http_connect.pcap'],
    ['http', '1kxun.pcap'],
    ['ftp', 'ftp.pcap'],
    ['ftp', 'ftp_failed.pcap'],
    ['smtp', 'smtp.pcap'],
    ['pop3', 'pop3.pcap'],
    ['snmp', 'snmp.pcap'],
  ])('%s in %s', async (application, name) => {
    const path = sharedPath('captures/real', name);
    const { request, response } = FIELDS[application];
    const fields = [
      request,
      response,
      application === 'snmp' ? 'udp.stream' : 'tcp.stream',
      'tcp.srcport',
      'tcp.dstport',
    ];
    const [ours, rows] = await Promise.all([countVerbs(path, application), tsharkRows(path, fields)]);
    const { verbs } = PROTOCOLS.find(({ ports }) => ports?.[0][0] === application)!;
    const known = verbs!.map(([verb]) => verb);

    const unanswered = new Map<string, string[]>();
    const pairs = rows.flatMap(([command, answer, stream, ...ports], frame) => {
      const asked = application === 'snmp' && command ? SNMP_PDUS[Number(command)] : command.toLowerCase();
      if (!stream || ports.some((port) => UNLISTED_PORTS.includes(port))) return [];
      // Of these captures, only POP3's has a client that sends a command before the last one is answered.
      const earlier = application === 'pop3' ? (unanswered.get(stream) ?? []) : [];
      if (asked) unanswered.set(stream, [...earlier.filter((verb) => known.includes(verb)), asked]);
      const verb = asked || (answer && (earlier.shift() ?? unanswered.get(stream)?.[0]));
      return verb && known.includes(verb) ? [{ frame: frame + 1, theirs: verb, ours: ours[frame] }] : [];
    });
    expect(pairs.length).toBeGreaterThan(0);
    expect(pairs.filter(({ theirs, ours }) => theirs !== ours)).toEqual([]);
  });
});
