import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readCapture } from '../../core/capture/read-capture.ts';
import { Failure, type Transaction, UNKNOWN } from '../../core/analysis/transactions/transaction.ts';
import { testProbe } from '../support/probe.ts';
import { run } from '../support/snmp.ts';
import { hasShared, hasTools, scratchFolder, sharedFiles } from '../support/tools.ts';
import { measurementOf } from '../support/transactions.ts';

/** In microseconds. */
const TOLERANCE = 1000;

/** The frames whose time in tshark is not Remora's, and why. */
const EXCEPTIONS = {
  // tshark starts at the last frame of a request that took several, or at the last try. RFC 3729 starts when the user
  // asks, so Remora starts at the first. The time from the end of the request must still agree.
  laterStart: [
    ...[486, 540, 551, 1688, 1689, 1698, 1702, 1715, 1722].map((frame) => `1kxun.pcap ${frame}`),
    'dns_fragmented.pcap 39',
  ],
  // The same, but the request's last segment was lost and sent again, which Remora takes for the request's end.
  resent: ['1kxun.pcap 531'],
  // Remora counts a tunnel by its outer header: here 6in4, PPPoE and VXLAN.
  unseen: [
    ...[20, 21, 88].map((frame) => `6in4tunnel.pcap ${frame}`),
    ...[3, 4, 26, 27].map((frame) => `vxlan.pcap ${frame}`),
  ],
  // The captures lack the start or the end of these responses, so tshark has no message to time. By client port.
  onlyRemora: [36636, 36640, 36654, 36660, 38354, 45422, 49380, 49412, 49613].map((port) => `1kxun.pcap ${port}`),
};

/** One run over all the files, since tshark takes longer to start than to read them. */
async function tsharkTimes(files: string[]) {
  const merged = join(scratchFolder(), 'all.pcapng');
  await run('mergecap', ['-a', '-w', merged, ...files]);
  const fields = ['frame.number', 'frame.time_epoch', 'tcp.dstport', 'udp.dstport', 'dns.time', 'http.time'];
  // mDNS announcements answer nobody, but tshark pairs them with a query from an earlier file.
  const filter = '(dns.time and not mdns) or http.time';
  const options = ['-o', 'tcp.reassemble_out_of_order:TRUE', '-Y', filter, '-Tfields', '-Eoccurrence=l'];
  const { stdout } = await run('tshark', ['-nr', merged, ...options, ...fields.flatMap((field) => ['-e', field])]);
  return stdout
    .trim()
    .split('\n')
    .map((line) => {
      const [frame, end, tcpPort, udpPort, dns, http] = line.split('\t').map(Number);
      return { frame, end: end * 1e6, clientPort: tcpPort || udpPort, time: (dns || http) * 1e6 };
    });
}

const isAnsweredDnsOrHttp = ({ isHttp, service, answeredAt }: Transaction) =>
  (isHttp || service.definition?.name === 'dns') && answeredAt !== UNKNOWN;

describe.skipIf(!hasShared('captures/real') || !hasTools('tshark', 'mergecap'))('on real captures', () => {
  it("response times are tshark's dns.time and http.time, to a millisecond", async () => {
    const files = sharedFiles('captures/real');
    const expected = await tsharkTimes(files);
    const found: Record<keyof typeof EXCEPTIONS, string[]> = { laterStart: [], resent: [], unseen: [], onlyRemora: [] };
    let [before, agreed] = [0, 0];
    for (const file of files) {
      const probe = testProbe();
      const { frames } = await readCapture(file, probe.sink);
      probe.probe.endInput();
      const ours = new Set(measurementOf(probe).ledger.history.list().filter(isAnsweredDnsOrHttp));
      for (const { frame, end, clientPort, time } of expected) {
        if (frame <= before || frame > before + frames) continue;
        const name = `${basename(file)} ${frame - before}`;
        const near = (a: number, b: number) => Math.abs(a - b) < TOLERANCE;
        const candidates = [...ours].filter((one) => one.clientPort === clientPort && near(one.endedAt, end));
        const same = candidates.find((one) => near(one.duration, time));
        const later = candidates.find((one) => near(one.endedAt - one.requestedAt, time));
        const match = same ?? later ?? candidates.find((one) => one.retransmissions > 0 && one.duration > time);
        if (same) agreed++;
        else found[later ? 'laterStart' : match ? 'resent' : 'unseen'].push(name);
        if (match) ours.delete(match);
      }
      for (const one of [...ours].sort((a, b) => a.clientPort - b.clientPort)) {
        expect(one.replyCode === 0 || one.failure === Failure.timeOut).toBe(true);
        found.onlyRemora.push(`${basename(file)} ${one.clientPort}`);
      }
      before += frames;
    }
    expect(found).toEqual(EXCEPTIONS);
    expect(agreed).toBe(229);
  });
});
