import { execFileSync, execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UserError } from '../../core/base/errors.ts';
import { readCapture } from '../../core/capture/read-capture.ts';
import { fileParts, fileWith, readAll } from '../support/capture-files.ts';
import { host, udpFrame } from '../support/frames.ts';
import { erfRecord, netmonFile } from '../support/other-formats.ts';
import { FUZZ_SCALE, hasTools, REMORA, scratchFolder } from '../support/tools.ts';

const { pcapHeader, pcapRecord } = fileParts(true);
const frameOf = (i: number, length = 30 + (i % 900)) =>
  udpFrame({ from: host(i), to: host(1) }, Buffer.alloc(length, i));
const pcapOf = (numbers: number[]) =>
  Buffer.concat([pcapHeader(), ...numbers.map((i) => pcapRecord(1.7e9 + (i >> 3), (i & 7) * 111_111, frameOf(i)))]);
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);
const run = (program: string, ...words: string[]) => execFileSync(program, words, { encoding: 'utf8', stdio: 'pipe' });

async function framesOf(paths: string | string[]) {
  const { records, warnings } = await readAll(paths);
  const lines = records.map(({ seconds, nanoseconds, originalLength, bytes }) =>
    [`${seconds}.${String(nanoseconds).padStart(9, '0')}`, originalLength, bytes.length, bytes[29]].join(),
  );
  return [...lines, ...warnings];
}

describe.skipIf(!hasTools('tshark', 'editcap', 'mergecap'))("beside Wireshark's tools", () => {
  function converted(format: string, numbers: number[], ...options: string[]) {
    const path = fileWith('');
    run('editcap', '-F', format, ...options, fileWith(pcapOf(numbers)), path);
    return path;
  }

  it('merges every format to the times, lengths and addresses that mergecap and tshark find', async () => {
    const paths = ['snoop', 'netmon1', 'netmon2', 'pcapng'].flatMap((format, i) => [
      converted(format, [i, i + 4, i + 8]),
      converted(format, [i + 20, i + 30], '-s', '40'),
    ]);
    paths.push(fileWith(netmonFile([50, 51].map((i) => ({ frame: frameOf(i), seconds: 1.7e9 + i })))));
    const merged = fileWith('');
    // mergecap can't number the interfaces of a Network Monitor file, so it gets editcap's reading of each.
    for (const path of paths) run('editcap', '-F', 'nsecpcap', '-T', 'ether', path, `${path}.pcap`);
    run('mergecap', '-F', 'nsecpcap', '-w', merged, ...paths.map((path) => `${path}.pcap`));
    expect(await framesOf(paths)).toEqual(await framesOf(merged));
    expect(await framesOf(paths)).toHaveLength(22);
  });

  it('reads ERF as tshark does', async () => {
    const written = fileWith('');
    run('mergecap', '-F', 'erf', '-w', written, fileWith(pcapOf(upTo(9))));
    const made = erfRecord(frameOf(9), { seconds: 1.7e9 + 9, fraction: 0x8765_4321, extensions: 2, padding: 5 });
    const path = fileWith(Buffer.concat([readFileSync(written), made]));
    const fields = ['frame.time_epoch', 'frame.len', 'frame.cap_len', 'ip.src'].map((field) => `-e${field}`);
    const theirs = run('tshark', '-r', path, '-Yip', '-Tfields', '-Eseparator=,', ...fields);
    expect(await framesOf(path)).toEqual(
      theirs
        .replace(/(\d+\.){3}/g, '')
        .trim()
        .split('\n'),
    );
  });

  it('keeps the frames of a Network Monitor file that has lost its end', async () => {
    const whole = converted('netmon2', upTo(5));
    expect(await framesOf(fileWith(readFileSync(whole).subarray(0, -40)))).toEqual([
      ...(await framesOf(whole)).slice(0, 4),
      expect.stringMatching(/cut off.*kept the 4 frames/),
    ]);
  });
});

describe.skipIf(!hasTools('zstd', 'xz', 'lz4'))('compressed files', () => {
  const plain = pcapOf(upTo(1500));
  const packed = (command: string, input = plain) => execSync(`${command} -c`, { input, stdio: 'pipe' });
  const isWhole = async (paths: string | string[]) =>
    expect(await framesOf(paths)).toEqual(await framesOf(fileWith(plain)));

  it.each([
    'zstd',
    'zstd --long=27 --no-check',
    'xz',
    'xz -0 -Ccrc32 --block-size=99999',
    'lz4',
    'lz4 -B4 -BD -BX',
    'lz4 -l',
  ])('reads what %s makes, also in parts one after another', async (command) => {
    await isWhole(fileWith(packed(command)));
    const parts = [plain.subarray(0, 999), plain.subarray(999)].map((part) => packed(command, part));
    await isWhole(fileWith(Buffer.concat(parts)));
  });

  it('merges them while several are open', async () => {
    const commands = ['zstd', 'zstd', 'xz', 'xz', 'lz4', 'lz4'];
    const share = (i: number) => pcapOf(upTo(1500).filter((number) => number % commands.length === i));
    await isWhole(commands.map((command, i) => fileWith(packed(command, share(i)))));
  });

  describe.each(['zstd', 'xz', 'lz4 -B4'])('%s', (command) => {
    it('keeps what comes before a cut, and all when only the last octet is wrong', async () => {
      const bytes = packed(command);
      const cut = await readAll(fileWith(bytes.subarray(0, bytes.length >> 1)));
      expect(cut.records.length).toBeGreaterThan(100);
      expect(cut.warnings).toEqual([expect.stringContaining(`cut off at offset ${bytes.length >> 1} of its`)]);
      bytes[bytes.length - 1] ^= 1;
      expect((await readAll(fileWith(bytes))).warnings).toEqual([expect.stringMatching(/damaged.*the 1,500 frames/)]);
    });

    it('never gives other frames in silence when it is mutated', async () => {
      const small = pcapOf(upTo(9));
      const [seed, right] = [packed(command, small), await framesOf(fileWith(small))];
      const edits = fc.array(fc.tuple(fc.nat(seed.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
      const property = fc.asyncProperty(edits, async (changes) => {
        const bytes = Buffer.from(seed);
        for (const [at, value] of changes) bytes[at] = value;
        const lines = await framesOf(fileWith(bytes)).catch((error) => void expect(error).toBeInstanceOf(UserError));
        if (lines && !/ is (damaged|cut off) /.test(lines.at(-1)!)) expect(lines).toEqual(right);
      });
      await fc.assert(property, { seed: 8, numRuns: 60 * FUZZ_SCALE });
    });
  });

  it.each(['zstd', 'xz -0', 'lz4', 'gzip'])('unpacks no more of a %s bomb than is asked for', async (command) => {
    const zeros = packed(command, Buffer.concat(upTo(16).map(() => pcapRecord(1, 0, Buffer.alloc(1 << 19)))));
    const path = fileWith(Buffer.concat([packed(command, pcapHeader()), ...upTo(500).map(() => zeros)]));
    const [stop, before] = [new AbortController(), process.memoryUsage.rss()];
    let [frames, most] = [0, 0];
    const sink = () => {
      most = Math.max(most, process.memoryUsage.rss() - before);
      if (++frames === 100) stop.abort();
    };
    await readCapture(path, sink, { signal: stop.signal });
    expect(frames).toBe(100);
    expect(most).toBeLessThan(300e6);
  });

  it('names the way round what it cannot unpack', async () => {
    await expect(readAll(fileWith(packed('zstd --long=30')))).rejects.toThrow(/too much memory.*zstd -dc/);
    await expect(readAll(fileWith(packed('xz -Csha256')))).rejects.toThrow(/xz options.*xz -dc/);
    await expect(readAll(fileWith(packed('lz4', packed('xz'))))).rejects.toThrow(/compressed twice, with xz inside/);
  });
});

it.skipIf(process.platform === 'win32')('merges 1,000 files that all overlap within 256 open files', async () => {
  const [folder, out] = [scratchFolder(), join(scratchFolder(), 'all.pcap')];
  for (const i of upTo(1000)) writeFileSync(join(folder, `ring${(i * 7) % 1000}`), pcapOf([i, i + 1000]));
  run('sh', '-c', 'ulimit -n 256 && exec "$0" "$1" extract "$2"/* -w "$3"', process.execPath, REMORA, folder, out);
  expect(await framesOf(out)).toEqual(await framesOf(fileWith(pcapOf(upTo(2000)))));
});
