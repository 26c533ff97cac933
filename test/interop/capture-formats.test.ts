import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { LinkError } from '../../core/capture/packet.ts';
import { writeCapture } from '../../core/capture/write-capture.ts';
import { fileWith, parseBytes, readAll } from '../support/capture-files.ts';
import { host, packets, udpFrame } from '../support/frames.ts';
import { hasShared, hasTools, scratchFolder, sharedFiles } from '../support/tools.ts';

const run = (program: string, ...args: string[]) => execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });
const rows = (text: string) => text.split('\n').flatMap((line) => (line ? [line.split('\t')] : []));

describe.skipIf(!hasTools('capinfos', 'tshark', 'editcap'))("beside Wireshark's tools", () => {
  it.skipIf(!hasShared('captures'))('finds the frames and octets that capinfos does in every public capture', () => {
    const files = [...sharedFiles('captures/pcapng'), ...sharedFiles('captures/real')].filter((f) =>
      /cap(ng)?$/.test(f),
    );
    const ours = files.map((path) => {
      const { records, parser } = parseBytes(readFileSync(path), [4099]);
      const octets = records.reduce((sum, record) => sum + record.originalLength, 0);
      return [parser.problem ?? path, String(records.length), String(octets)];
    });
    expect(ours.length).toBeGreaterThan(48);
    expect(ours).toEqual(rows(run('capinfos', '-TrcdM', ...files)));
  });

  const frame = udpFrame({ from: host(1), to: host(2) }, Buffer.alloc(21, 7));
  const [packet] = packets([frame]);
  Object.assign(packet, { seconds: 1_700_000_000, nanoseconds: 123_456_789, originalLength: 900 });

  it('writes a pcapng in which tshark finds the times, lengths, interface, errors, drops and comment', async () => {
    const path = join(scratchFolder(), 'out.pcapng');
    await writeCapture(path, { comment: 'port 53 — ü', interfaces: [{ name: 'eth9' }] }, (writer) => {
      writer.add(Object.assign(packet, { errors: LinkError.crc }));
      writer.addDrops(12);
    });
    const fields = ['time_epoch', 'len', 'cap_len', 'interface_name', 'packet_flags_crc_error'];
    const [row] = rows(run('tshark', '-r', path, '-Tfields', ...fields.map((field) => `-eframe.${field}`)));
    expect(row).toEqual(['1700000000.123456789', '900', String(frame.length), 'eth9', expect.stringMatching(/1|True/)]);
    expect(run('capinfos', path)).toMatch(/comment:\s+port 53 — ü[^]*stat entries = 1/);
    expect(parseBytes(readFileSync(path)).drops).toBe(12);
  });

  it('writes a pcap that editcap converts without loss', async () => {
    const path = join(scratchFolder(), 'out.pcap');
    await writeCapture(path, {}, (writer) => writer.add(packet));
    const converted = (format: string) => {
      const out = fileWith('');
      run('editcap', '-F', format, path, out);
      return readAll(out);
    };
    const expected = { bytes: frame, originalLength: 900, seconds: 1_700_000_000 };
    expect((await converted('pcapng')).records).toMatchObject([{ ...expected, nanoseconds: 123_456_789 }]);
    expect((await converted('modpcap')).records).toMatchObject([{ ...expected, nanoseconds: 123_456_000 }]);
  });
});
