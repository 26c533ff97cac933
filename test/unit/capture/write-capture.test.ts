import { linkSync, lstatSync, readdirSync, readFileSync, symlinkSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { Packet } from '../../../core/capture/packet.ts';
import { type CaptureWriter, writeCapture } from '../../../core/capture/write-capture.ts';
import { fileWith, parseBytes, readAll, snapshot } from '../../support/capture-files.ts';
import { packets } from '../../support/frames.ts';

vi.mock('node:fs', async (load) => {
  const real = await load<typeof import('node:fs')>();
  return { ...real, writeSync: vi.fn(real.writeSync) };
});

const anyPacket = fc
  .record({
    bytes: fc.uint8Array({ minLength: 1, maxLength: 70 }),
    cut: fc.nat(2000),
    seconds: fc.integer({ min: 0, max: 0xffff_ffff }),
    nanoseconds: fc.nat(999_999_999),
    errors: fc.nat(31),
    fcsLength: fc.constantFrom(0, 2, 4),
    linkType: fc.constantFrom(1, 101, 276),
  })
  .map(({ bytes, cut, ...fields }) => {
    const packet = Object.assign(new Packet(), fields);
    packet.useBytes(bytes);
    return Object.assign(packet, { capturedLength: bytes.length, originalLength: bytes.length + cut });
  });

const [small] = packets([Buffer.alloc(60, 1)]);
const addOne = (writer: CaptureWriter) => writer.add(small);

it.each([
  ['pcapng', {}],
  ['pcap', { errors: 0, fcsLength: 4, linkType: 1 }],
] as const)('reads back from %s what was written', async (format, fixed) => {
  const path = fileWith('', `out.${format}`);
  const property = fc.asyncProperty(fc.array(anyPacket), async (all) => {
    await writeCapture(path, {}, (writer) => all.forEach((one) => writer.add(Object.assign(one, fixed))));
    expect(parseBytes(readFileSync(path)).records.map((record) => ({ ...record, interfaceId: 0 }))).toEqual(
      all.map(snapshot),
    );
  });
  await fc.assert(property, { seed: 3, numRuns: 30 });
});

it('writes frames that are longer than its buffer, through a symbolic link', async () => {
  const target = fileWith('older');
  const path = `${target}.pcapng`;
  symlinkSync(target, path);
  const all = packets([Buffer.alloc(61, 1), Buffer.alloc(500_001, 2), Buffer.alloc(62, 3)]);
  expect(await writeCapture(path, {}, (writer) => all.forEach((one) => writer.add(one)))).toEqual({ frames: 3 });
  expect((await readAll(target)).records.map(({ bytes }, i) => bytes.equals(all[i].bytes))).toEqual([true, true, true]);
  expect(lstatSync(path).isSymbolicLink()).toBe(true);
});

it('keeps the older file, and leaves nothing else, when saving fails', async () => {
  const path = fileWith('older', 'out.pcap');
  const mixed = [small, ...packets([Buffer.alloc(20)], { linkType: 101 })];
  const saving = writeCapture(path, {}, (writer) => mixed.forEach((one) => writer.add(one)));
  await expect(saving).rejects.toThrow(/mix Ethernet .* and raw IP .*save as .pcapng/);
  expect(readFileSync(path, 'utf8')).toBe('older');
  expect(readdirSync(dirname(path))).toEqual(['out.pcap']);
});

it('refuses to overwrite the input under another name', async () => {
  const input = fileWith('input');
  linkSync(input, `${input}-too`);
  await expect(writeCapture(`${input}-too`, { inputs: [input] }, addOne)).rejects.toThrow(/the capture being read/);
});

it('names a bad path', async () => {
  const folder = dirname(fileWith(''));
  await expect(writeCapture(join(folder, 'no', 'out'), {}, addOne)).rejects.toThrow(/folder doesn't exist/);
  await expect(writeCapture(folder, {}, addOne)).rejects.toThrow(/it is a folder/);
});

it('names a full disk, and keeps the older file', async () => {
  const path = fileWith('older', 'out.pcap');
  vi.mocked(writeSync).mockImplementationOnce(() => {
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  });
  await expect(writeCapture(path, {}, addOne)).rejects.toThrow(/the disk is full/);
  expect([readFileSync(path, 'utf8'), readdirSync(dirname(path))]).toEqual(['older', ['out.pcap']]);
});
