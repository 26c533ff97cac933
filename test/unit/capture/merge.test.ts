import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FileFrames } from '../../../core/browse/file-frames.ts';
import { readFrame } from '../../../core/browse/frame-store.ts';
import { captureName, checkCapture, readCapture } from '../../../core/capture/read-capture.ts';
import { writeCapture } from '../../../core/capture/write-capture.ts';
import { fileParts, readAll, snapshot } from '../../support/capture-files.ts';
import { scratchFolder } from '../../support/tools.ts';

const { pcapHeader, pcapRecord } = fileParts(true);
const pcapAt = (times: number[], mark = 0, length = 20, linkType = 1) =>
  Buffer.concat([pcapHeader(undefined, linkType), ...times.map((at) => pcapRecord(at, 0, Buffer.alloc(length, mark)))]);

function folderWith(files: Record<string, Buffer | string>) {
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  return { folder, paths: Object.keys(files).map((name) => join(folder, name)) };
}

it('merges any files by time in any order of naming, and browses the same frames', async () => {
  const file = fc.record({
    start: fc.integer({ min: 1, max: 60 }),
    steps: fc.array(fc.nat(2), { maxLength: 30, size: 'max' }),
    // Long frames make files of several chunks, with frames across their borders.
    length: fc.constantFrom(20, 30_000),
    isPacked: fc.boolean(),
  });
  const property = fc.asyncProperty(fc.array(file, { minLength: 2, maxLength: 5 }), async (files) => {
    const times = files.map(({ start, steps }) => steps.map((step) => (start += step)));
    const { folder, paths } = folderWith(
      Object.fromEntries(
        files.map(({ length, isPacked }, i) => {
          const bytes = pcapAt(times[i], i, length);
          return [`part${i}`, isPacked ? gzipSync(bytes, { level: 1 }) : bytes];
        }),
      ),
    );
    const line = ({ seconds, bytes }) => [seconds, bytes[0], bytes.at(-1), bytes.length];
    const wanted = times
      .flatMap((own, i) => own.map((seconds) => [seconds, i, i, files[i].length]))
      .sort((a, b) => a[0] - b[0] || times[a[1]][0] - times[b[1]][0] || a[1] - b[1]);
    expect((await readAll(paths.toReversed())).records.map(line)).toEqual(wanted);
    const store = new FileFrames(folder);
    await store.indexed();
    expect(store.last).toBe(wanted.length);
    const backwards = wanted.map((_, i) => line(readFrame(store, wanted.length - i, snapshot)));
    expect(backwards).toEqual(wanted.toReversed());
    await store.close();
  });
  await fc.assert(property, { seed: 5, numRuns: 30 });
});

it('gives like interfaces of several files one number, and reports progress over all of them', async () => {
  const { paths } = folderWith({ a: pcapAt([1]), b: pcapAt([2], 0, 20, 101), c: pcapAt([3]) });
  const [ids, types, progress] = [[], [], []] as unknown[][];
  await readCapture(paths, ({ interfaceId }) => ids.push(interfaceId), {
    onInterface: ({ linkType }) => types.push(linkType),
    onProgress: (...figures) => progress.push(figures),
  });
  expect([ids, types, progress.at(-1)]).toEqual([
    [0, 1, 0],
    [1, 101],
    [180, 180],
  ]);
});

it('goes on after a file that is cut off, and leaves out what else a folder holds', async () => {
  const files = { a: pcapAt([1, 2]).subarray(0, -3), b: pcapAt([3]), 'notes.txt': 'hello', '.hidden': pcapAt([4]) };
  const { folder, paths } = folderWith(files);
  mkdirSync(join(folder, 'older'));
  expect(await readAll(folder)).toMatchObject({
    records: [{ seconds: 1 }, { seconds: 3 }],
    warnings: [
      expect.stringMatching(/^left out a file of .*: notes.txt is text/),
      expect.stringMatching(/a is cut off/),
    ],
  });
  await expect(checkCapture(paths)).rejects.toThrow(/notes.txt is text/);
  await expect(checkCapture([paths[0], 'gone.pcap'])).rejects.toThrow(/gone.pcap: no such file/);
  await expect(checkCapture(['-', '-'])).rejects.toThrow(/only once/);
});

it('never saves over a file of a folder that is being read', async () => {
  const { folder, paths } = folderWith({ 'a.pcap': pcapAt([1]) });
  await expect(writeCapture(paths[0], { inputs: [folder] }, () => {})).rejects.toThrow(/being read/);
});

it('names a set after its first file', () => {
  expect(captureName(['x/ring10', 'x/ring2', 'x/ring11'])).toBe('ring2 and 2 more');
  expect([captureName('x/day/'), captureName('-')]).toEqual(['day', 'stdin']);
});
