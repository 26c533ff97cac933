import { rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Describer } from '../../../core/browse/describer.ts';
import { FileFrames } from '../../../core/browse/file-frames.ts';
import { bytesOf, readFrame } from '../../../core/browse/frame-store.ts';
import { repeatInSlices } from '../../../core/base/time/slices.ts';
import { readCapture } from '../../../core/capture/read-capture.ts';
import { eachField } from '../../../core/decode/fields/field.ts';
import { browseBuffer, browseFile } from '../../support/browse.ts';
import {
  bytes,
  DEFAULT_START,
  dnsResponse,
  host,
  host6,
  pcapBytes,
  pcapFile,
  udpFrame,
  zeros,
} from '../../support/frames.ts';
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

  it('has the names that the traffic gave away, and vendors', async () => {
    const server = { ...host(2, 53), mac: '00:00:0c:12:34:56' };
    const answer = dnsResponse({ id: 1, name: 'ns.example', answers: [{ address: server.ip }] });
    const { rows, call, find } = await browseFile(
      pcapFile([udpFrame({ from: server, to: host(1) }, answer), frames[0]]),
    );
    expect((await rows()).rows[1]).toMatchObject({ sourceName: undefined, destinationName: 'ns.example' });
    expect(await find({ text: 'ns.example' }, { from: 1 })).toBe(2);
    const texts = [...eachField((await call('packets.frame', { number: 1 })).layers)].map(({ text }) => text);
    expect(texts).toContain('10.0.0.2 (ns.example)');
    expect(texts).toContainEqual(expect.stringMatching(/^00:00:0c:12:34:56 \(Cisco/));
  });

  it.each([
    ['IP4', host],
    ['IP6', host6],
  ])(
    'lists RTP and RTCP on the ports that SIP named over %s, and not what only looks like them',
    async (family, end) => {
      const offer = `INVITE sip:a SIP/2.0\r\n\r\nc=IN ${family} ${end(1).ip}\r\nm=audio 20000 RTP/AVP 0\r\n`;
      const media = (sender: number, port: number, ...header: number[]) =>
        udpFrame({ from: end(sender, 30_000), to: end(1, port) }, bytes(header, zeros(20)));
      const invite = udpFrame({ from: end(1, 5060), to: end(2, 5060) }, offer);
      const call = [invite, media(2, 20_000, 0x80, 0), media(2, 20_001, 0x81, 200)];
      const { rows } = await browseFile(pcapFile([...call, media(3, 24_002, 0x80, 0), media(2, 24_002, 1, 0)]));
      expect((await rows()).rows.map(({ protocol }) => protocol)).toEqual(['SIP', 'RTP', 'RTCP', 'UDP', 'UDP']);
    },
  );

  it('says so when there is nowhere to unpack it', async () => {
    const packed = join(scratchFolder(), 'packed.gz');
    writeFileSync(packed, gzipSync(pcapBytes(frames.slice(0, 10))));
    const { rows } = await browseFile(packed);
    const missing = join(scratchFolder(), 'missing');
    vi.stubEnv('TMPDIR', missing).stubEnv('TEMP', missing);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await rows()).toMatchObject({ end: 0, warning: expect.stringContaining('remora extract') });
  });

  it('can be gzipped', async () => {
    const packed = join(scratchFolder(), 'packed');
    writeFileSync(packed, gzipSync(pcapBytes(frames)));
    const { rows, call } = await browseFile(packed);
    expect((await rows({ from: 'end', count: 1 })).rows).toMatchObject([{ summary: 'message 6000.' }]);
    expect((await call('packets.frame', { number: 1234 })).bytes).toBe(frames[1233].toString('hex'));
  });

  it('keeps the frames before a cut', async () => {
    const cut = pcapFile(numbered(1, 10));
    truncateSync(cut, 24 + 9 * 158 + 20);
    expect(await (await browseFile(cut)).rows()).toMatchObject({ end: 9, progress: 1 });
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

  it('gives rows without a gap while it wraps under the reader', async () => {
    const { feed, call } = await browseBuffer({ octets: 200_000 });
    const batch = numbered(1, 400);
    for (let i = 0; i < 3; i++) feed(batch);
    // With a clock that jumps, the reader pauses after every stretch.
    let now = performance.now();
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 100));
    onTestFinished(() => clock.mockRestore());
    const { row } = Describer.prototype;
    const reading = vi.spyOn(Describer.prototype, 'row').mockImplementationOnce(function (...given) {
      queueMicrotask(() => feed(batch));
      return row.apply(this, given);
    });
    onTestFinished(() => reading.mockRestore());
    const { start, from, rows } = await call('packets.rows', { count: 1000 });
    expect(from).toBeGreaterThan(start);
    expect(rows.length).toBeGreaterThan(100);
    expect(rows.map(({ number }) => number)).toEqual(rows.map((_, i) => from + i + 1));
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
  expect(await repeatInSlices(() => turns < 3)).toBe(true);
  clearInterval(timer);
  expect(await repeatInSlices(() => true, 20)).toBe(false);
});
