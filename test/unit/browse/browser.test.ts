import { rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { FileFrames } from '../../../core/browse/file-frames.ts';
import { bytesOf, readFrame } from '../../../core/browse/frame-store.ts';
import { inSlices } from '../../../core/browse/slices.ts';
import { readCapture } from '../../../core/capture/read-capture.ts';
import { browseBuffer, browseFile } from '../../support/browse.ts';
import { DEFAULT_START, host, pcapBytes, pcapFile, udpFrame } from '../../support/frames.ts';
import { hasShared, scratchFolder, sharedFiles } from '../../support/tools.ts';

/** Every third goes to the syslog port, and each says its own number. */
const numbered = (first: number, last: number): Buffer[] =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i).map((n) =>
    udpFrame({ from: host(1), to: host(2, n % 3 === 0 ? 514 : 9999) }, `message ${n}.\n`.padEnd(100)),
  );

describe('a file', () => {
  const frames = numbered(1, 6000);
  const path = pcapFile(frames);

  it('gives any stretch of rows', async () => {
    const { rows } = await browseFile(path);
    const page = await rows({ from: 4001, count: 2 });
    expect(page).toMatchObject({ start: 0, end: 6000, total: 6000, from: 4001 });
    expect(page.rows).toMatchObject([
      {
        number: 4002,
        source: '10.0.0.1',
        protocol: 'SYSLOG',
        summary: 'message 4002.',
        length: 142,
        seconds: DEFAULT_START + 4,
      },
      { number: 4003, destination: '10.0.0.2', protocol: 'UDP', nanoseconds: 2_000_000 },
    ]);
    expect((await rows({ from: 'end', count: 2 })).numbers).toEqual([5999, 6000]);
  });

  it('is filtered by equations and by names of the directory', async () => {
    const { rows } = await browseFile(path);
    expect(await rows({ filter: 'syslog', from: 1500, count: 3 })).toMatchObject({
      end: 2000,
      numbers: [4503, 4506, 4509],
    });
    expect(await rows({ filter: 'not port 514', count: 3 })).toMatchObject({ end: 4000, numbers: [1, 2, 4] });
    expect(await rows({ filter: 'tcp' })).toMatchObject({ end: 0, total: 6000, numbers: [] });
    await expect(rows({ filter: 'prot 53' })).rejects.toThrow(/prot/);
  });

  it('is searched by text, octets, time and number, both ways and within the filter', async () => {
    const { find } = await browseFile(path);
    expect(await find({ text: 'MESSAGE 500' })).toBe(500);
    expect(await find({ text: 'message 500' }, { from: 500 })).toBe(5000);
    expect(await find({ text: 'message 500' }, { from: 4990, backwards: true })).toBe(500);
    expect(await find({ text: 'message 500' }, { from: 9e9, backwards: true })).toBe(5009);
    expect(await find({ text: 'message 500' }, { filter: 'syslog' })).toBe(5001);
    expect(await find({ text: 'syslog' })).toBe(3);
    expect(await find({ text: '20 37 37 2e' })).toBe(77);
    expect(await find({ text: 'nowhere' })).toBeUndefined();
    expect(await find({ text: 'nowhere' }, { from: 9e9, backwards: true })).toBeUndefined();
    expect(await find({ time: DEFAULT_START * 1000 + 2500 })).toBe(2501);
    expect(await find({ time: DEFAULT_START * 1000 + 2500.5 })).toBe(2502);
    expect(await find({ number: 4000 }, { filter: 'syslog' })).toBe(4002);
    expect(await find({ number: 6001 })).toBeUndefined();
  });

  it('can be gzipped', async () => {
    const packed = join(scratchFolder(), 'packed');
    writeFileSync(packed, gzipSync(pcapBytes(frames)));
    const { rows, call } = await browseFile(packed);
    expect((await rows({ from: 'end', count: 1 })).rows).toMatchObject([{ summary: 'message 6000.' }]);
    expect((await call('packets.frame', { number: 1234 })).bytes).toBe(frames[1233].toString('hex'));
  });

  it('keeps the frames before a cut, with a warning', async () => {
    const cut = pcapFile(numbered(1, 10));
    truncateSync(cut, 24 + 9 * 158 + 20);
    expect(await (await browseFile(cut)).rows()).toMatchObject({ end: 9, warning: expect.stringContaining('cut off') });
  });

  it('says so when it has changed, vanished or been closed', async () => {
    const [changing, vanishing] = [pcapFile(frames), pcapFile(numbered(1, 2))];
    const [changed, vanished] = [await browseFile(changing), await browseFile(vanishing)];
    await changed.rows();
    truncateSync(changing, 1000);
    await expect(changed.rows({ from: 5000 })).rejects.toThrow('frames.pcap has changed since it was opened');
    rmSync(vanishing);
    await expect(vanished.rows()).rejects.toThrow('moved or deleted');
    await changed.call('sessions.close');
    await expect(changed.rows()).rejects.toThrow('closed');
  });

  it.skipIf(!hasShared('captures/pcapng'))('reads back, last frame first, what a straight read gives', async () => {
    const files = [...sharedFiles('captures/pcapng'), ...sharedFiles('captures/real')];
    for (const file of files.filter((name) => name.includes('.pcap'))) {
      const textOf = (packet) =>
        `${packet.seconds}.${packet.nanoseconds} ${packet.linkType} ${packet.interfaceId} ${bytesOf(packet).toString('latin1')}`;
      const straight: string[] = [];
      await readCapture(file, (packet) => straight.push(textOf(packet)));
      const store = new FileFrames(file);
      await store.indexed();
      const backwards = Array.from({ length: store.last }, (_, i) => readFrame(store, store.last - i, textOf));
      await store.close();
      expect(backwards.reverse().join() === straight.join(), file).toBe(true);
    }
  });
});

describe('a wrapping buffer', () => {
  it('keeps the positions of the frames that remain', async () => {
    const { feed, rows, call, find } = await browseBuffer({ octets: 20_000 });
    feed(numbered(1, 90));
    expect(await rows({ filter: 'syslog' })).toMatchObject({ start: 0, end: 30, total: 90 });
    feed(numbered(91, 180));
    const page = await rows({ filter: 'syslog', from: 0, count: 1 });
    expect(page.start).toBeGreaterThan(0);
    expect(page).toMatchObject({ end: 60, numbers: [3 * (page.start + 1)] });
    expect((await rows({ filter: 'syslog', from: 49, count: 1 })).numbers).toEqual([150]);
    expect(await find({ text: 'message 1' }, { filter: 'syslog' })).toBe(102);
    await expect(call('packets.frame', { number: 1 })).rejects.toThrow('wrapped');
  });

  it('goes on filtering after it has wrapped many times unwatched', async () => {
    const { feed, rows } = await browseBuffer({ octets: 20_000 });
    feed(numbered(1, 30));
    await rows({ filter: 'syslog' });
    feed(numbered(31, 20_001));
    const [all, filtered] = [await rows(), await rows({ filter: 'syslog' })];
    expect(filtered.numbers).toEqual(all.numbers.filter((n) => n % 3 === 0));
    expect(filtered.numbers.at(-1)).toBe(20_001);
  });
});

it('lets other work run between slices, and gives up at the limit', async () => {
  let turns = 0;
  const timer = setInterval(() => turns++, 1);
  expect(await inSlices(() => turns < 3)).toBe(true);
  clearInterval(timer);
  expect(await inSlices(() => true, 20)).toBe(false);
});
