import { execFileSync } from 'node:child_process';
import { open, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { checkCapture, readCapture } from '../../../core/capture/read-capture.ts';
import { UserError } from '../../../core/base/errors.ts';
import { fileParts, fileWith, readAll } from '../../support/capture-files.ts';
import { host, pcapBytes, udpFrame } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

const FRAMES = 1500;
const frames = Array.from({ length: FRAMES }, (_, i) => udpFrame({ from: host(i), to: host(1) }, Buffer.alloc(i, i)));
const clean = pcapBytes(frames);

async function expectAllFrames(path: string, warning?: RegExp): Promise<void> {
  const { records, warnings } = await readAll(path);
  expect(Buffer.concat(records.map(({ bytes }) => bytes)).equals(Buffer.concat(frames))).toBe(true);
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
}

it('reads a file of several chunks under any name, and reports progress', async () => {
  const path = fileWith(clean, 'Büro 抓包 (1).txt');
  await expectAllFrames(path);
  const progress: (number | undefined)[][] = [];
  await readCapture(path, () => {}, { onProgress: (...figures) => progress.push(figures) });
  expect(progress.length).toBeGreaterThan(1);
  expect(progress.at(-1)).toEqual([clean.length, clean.length]);
});

it('lets the event loop turn during a read, and stops when aborted', async () => {
  const stop = new AbortController();
  const abortSoon = () => void setImmediate(() => stop.abort());
  const read = await readCapture(fileWith(clean), () => {}, { signal: stop.signal, onInterface: abortSoon });
  expect(read.frames).toBeGreaterThan(0);
  expect(read.frames).toBeLessThan(FRAMES);
});

it('takes a capture without frames as valid', async () => {
  for (const bytes of [pcapBytes([]), fileParts(true).section(), gzipSync(pcapBytes([]))]) {
    expect(await readAll(fileWith(bytes))).toEqual({ records: [], warnings: [] });
  }
  expect(await readAll(fileWith(''))).toEqual({ records: [], warnings: [expect.stringMatching(/is empty$/)] });
});

describe('gzip', () => {
  const packed = gzipSync(clean);

  it('is found by content, in one member or several', async () => {
    await expectAllFrames(fileWith(packed));
    await expectAllFrames(fileWith(Buffer.concat([gzipSync(clean.subarray(0, 999)), gzipSync(clean.subarray(999))])));
  });

  it('keeps what comes before a cut', async () => {
    const { records, warnings } = await readAll(fileWith(packed.subarray(0, 9000)));
    expect(records.length).toBeGreaterThan(100);
    expect(warnings).toEqual([expect.stringContaining(`cut off at offset 9000 of its gzip data`)]);
  });

  it('keeps everything when only the checksum is wrong', async () => {
    await expectAllFrames(fileWith(Buffer.concat([packed.subarray(0, -8), Buffer.alloc(8, 1)])), /damaged/);
  });

  it("passes on the sink's error", async () => {
    const failing = () => {
      throw new Error('disk full');
    };
    await expect(readCapture(fileWith(packed), failing)).rejects.toThrow('disk full');
  });
});

describe.skipIf(process.platform === 'win32')('a named pipe', () => {
  function pipe(): string {
    const path = join(scratchFolder(), 'pipe');
    execFileSync('mkfifo', [path]);
    return path;
  }

  it('is left unread by the check, and then read whole', async () => {
    const path = pipe();
    const writing = writeFile(path, gzipSync(clean));
    await checkCapture(path);
    await expectAllFrames(path);
    await writing;
  });

  it('gives frames as they come, and can be left while it is silent', async () => {
    const path = pipe();
    const stop = new AbortController();
    const reading = readCapture(path, () => setImmediate(() => stop.abort()), { signal: stop.signal });
    const writer = await open(path, 'w');
    await writer.write(pcapBytes([frames[0]]));
    expect(await reading).toEqual({ frames: 1 });
    await writer.close();
  });
});

const eventTrace = Buffer.alloc(4096);
eventTrace.writeUInt32LE(65536);
eventTrace.writeUInt32LE(0xc002_0002, 72);

it.each([
  ['XCP\0\0\x02', /Sniffer capture; convert it with: editcap/],
  [eventTrace, /ETL.*etl2pcap/],
  ['PK\x03\x04\x14\0', /zip archive; unpack it/],
  [Buffer.from(`\ufeff${clean.toString('latin1', 0, 99)}`, 'utf16le'), /PowerShell redirect.*-w FILE/],
  ['12:00:00.000 IP 10.0.0.1 > 10.0.0.2\n', /is text, not a capture/],
  [gzipSync('hello there'), /is text, not a capture/],
  [Buffer.of(1, 2), /not a capture in pcap, pcapng, .* format/],
])('names foreign file %#, and the way to convert it', async (bytes, message) => {
  const path = fileWith(bytes);
  await expect(checkCapture(path)).rejects.toThrow(message);
  await expect(readAll(path)).rejects.toThrow(UserError);
});

it('names a missing file and an empty folder', async () => {
  const folder = scratchFolder();
  await expect(checkCapture(join(folder, 'gone.pcap'))).rejects.toThrow(/gone.pcap: no such file/);
  await expect(checkCapture(folder)).rejects.toThrow(/is a folder without capture files/);
});
