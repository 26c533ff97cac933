import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { withFlags } from '../../../core/cli/probe/flags.ts';
import { LinkType } from '../../../core/capture/packet.ts';
import { readCapture } from '../../../core/capture/read-capture.ts';
import { parseConfig } from '../../../core/probe/config/read-config.ts';
import { virtualLink } from '../../../core/rmon/sources/link.ts';
import { openApplication, openFrames } from '../../support/api.ts';
import { DEFAULT_START, host, packets, udpFrame } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

vi.mock('node:fs', { spy: true });
afterEach(() => void vi.useRealTimers().resetAllMocks());

const timeOf = (second: number) => (DEFAULT_START + second) * 1000;
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => from + i);
const ringFiles = (folder: string) =>
  fs.readdirSync(folder).flatMap((name) => (/^remora-.*-\d+\.pcapng$/.test(name) ? join(folder, name) : []));
const bytesIn = (folder: string) => ringFiles(folder).reduce((sum, path) => sum + fs.statSync(path).size, 0);

async function secondsIn(paths: string | string[]) {
  const seconds: number[] = [];
  const onWarning = (text: string) => expect.fail(text);
  await readCapture(paths, (packet) => seconds.push(packet.seconds - DEFAULT_START), { onWarning });
  return seconds;
}

/** A live capture of two interfaces, in which frame `n` comes at second `n`, and goes to port 53 if `n` is even. */
function capture(stateDir = scratchFolder()) {
  const { application, client } = openApplication(stateDir);
  const { sources } = application.workspace.live.probe;
  const sinks = [0, 1].map((n) => sources.sinkFor(sources.add(400 + n, 'live', virtualLink(`eth${n}`, 'test'))));
  const messages: string[] = [];
  application.notices.listen((notice) => notice.kind === 'message' && messages.push(notice.text));
  const recall = (from: number, to: number, more = {}) =>
    client.call('packets.recall', { session: 'live', from: timeOf(from), to: timeOf(to), ...more });
  return {
    application,
    client,
    messages,
    recall,
    configure: (settings: object) => client.call('recording.configure', { settings }),
    feed(from: number, to: number, size = 1000) {
      const frames = [53, 9].map((port) => udpFrame({ from: host(1), to: host(2, port) }, Buffer.alloc(size)));
      packets(range(from, to).map((time) => ({ time, bytes: frames[time % 2] }))).forEach((packet, i) =>
        sinks[(from + i) % 2](packet),
      );
    },
    async recalled(from: number, to: number, more = {}) {
      const answer = await recall(from, to, more);
      return answer.found ? secondsIn(application.workspace.session(answer.session).path!) : answer.reason;
    },
  };
}

describe('the memory', () => {
  it('holds a capture from its start, and gives the frames of a time that match', async () => {
    const { feed, recalled } = capture();
    feed(0, 100);
    expect(await recalled(0, 3)).toEqual([0, 1, 2, 3]);
    expect(await recalled(11, 20, { equation: 'udp port 53' })).toEqual([12, 14, 16, 18, 20]);
    expect(await recalled(11, 20, { equation: 'tcp' })).toMatch(/^None of the packets/);
    await expect(recalled(11, 20, { equation: 'udp and' })).rejects.toThrow();
  });

  it('keeps the last 64 MB, and says what is gone', async () => {
    const { client, feed, recall, recalled } = capture();
    feed(0, 1200, 64_000 - 74);
    const { rows } = await client.call('packets.rows', { session: 'live', count: 1 });
    expect(rows[0].number).toBe(201);
    expect(await recalled(0, 150)).toMatch(/^Those packets are gone: the oldest that is kept is from 2025-/);
    expect(await recalled(0, 203)).toEqual([200, 201, 202, 203]);
    expect(await recall(0, 203)).toMatchObject({ note: expect.stringMatching(/^No packets are kept from before/) });
  });

  it('is emptied by its setting, which lasts', async () => {
    const stateDir = scratchFolder();
    const first = capture(stateDir);
    first.feed(0, 10);
    await first.configure({ memory: false });
    expect(await first.recalled(0, 10)).toMatch(/^No packets are kept/);
    await first.application.close();
    const second = capture(stateDir);
    second.feed(0, 10);
    expect(await second.recalled(0, 10)).toMatch(/^No packets are kept/);
  });

  it('has at most four excerpts open, and leaves none behind', async () => {
    const stateDir = scratchFolder();
    const { application, feed, recall } = capture(stateDir);
    const left = () => fs.readdirSync(join(stateDir, 'packet-excerpts')).length;
    feed(0, 10);
    for (const second of [1, 2, 3, 4, 5, 6, 99]) await recall(second, second);
    expect([application.workspace.sessions.length, left()]).toEqual([5, 4]);
    await application.close();
    expect(left()).toBe(0);
  });

  it('is not needed for a file', async () => {
    const { call, session } = await openFrames([udpFrame({ from: host(1), to: host(2) }, 'x')]);
    const answer = await call('packets.recall', { from: 5, to: 6, equation: 'udp' });
    expect(answer).toEqual({ found: true, session: session.id, filter: 'udp', at: 5 });
  });
});

describe('the ring of files', () => {
  it('stays within its size, with the newest frames and no gap, for its owner alone', async () => {
    const folder = join(scratchFolder(), 'ring');
    const { application, configure, feed } = capture();
    await configure({ disk: true, folder, bytes: 1e6 });
    for (let second = 0; second < 3000; second += 50) {
      feed(second, second + 50);
      application.recording.files();
      expect(bytesIn(folder)).toBeLessThanOrEqual(1e6);
    }
    const seconds = await secondsIn(folder);
    expect(seconds).toEqual(range(3000 - seconds.length, 3000));
    expect(bytesIn(folder)).toBeGreaterThan(0.85e6);
    const modes = [folder, ...ringFiles(folder)].map((path) => fs.statSync(path).mode & 0o077);
    if (process.platform !== 'win32') expect(new Set(modes)).toEqual(new Set([0]));
  });

  it('gives each frame once, from this run or an earlier one, on disk, in memory or both', async () => {
    const stateDir = scratchFolder();
    const first = capture(stateDir);
    await first.configure({ disk: true, bytes: 2e6 });
    first.feed(0, 300);
    await first.application.close();

    const { configure, feed, recalled, client } = capture(stateDir);
    await configure({ memory: false });
    feed(300, 500);
    expect(await recalled(250, 600)).toEqual(range(250, 500));
    await configure({ memory: true });
    feed(500, 700);
    await configure({ disk: false });
    feed(700, 800);
    expect(await recalled(0, 900)).toEqual(range(0, 800));
    await client.call('recording.erase', {});
    expect(await recalled(0, 900)).toEqual(range(500, 800));
  });

  it('lets files go by age, also on a silent link', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date', 'performance'] });
    const folder = scratchFolder();
    const { configure, feed } = capture();
    await configure({ disk: true, folder, seconds: 32 });
    feed(0, 10);
    vi.advanceTimersByTime(20_000);
    feed(10, 20);
    vi.advanceTimersByTime(10_000);
    expect(await secondsIn(folder)).toEqual(range(0, 20));
    vi.advanceTimersByTime(10_000);
    expect(await secondsIn(folder)).toEqual(range(10, 20));
    vi.advanceTimersByTime(20_000);
    expect(ringFiles(folder)).toEqual([]);
  });

  it('deletes nothing that it did not write, and shares its folder with no other ring', async () => {
    const folder = scratchFolder();
    const first = capture();
    await first.configure({ disk: true, folder, bytes: 1e6 });
    first.feed(0, 10);
    await expect(capture().configure({ disk: true, folder })).rejects.toThrow(/^Another Remora is recording in/);
    await first.application.close();
    const [own] = ringFiles(folder);
    const others = ['evidence.pcapng', 'remora-20200101T000000Z-00000000-1.pcapng'];
    for (const name of others) fs.copyFileSync(own, join(folder, name));
    others.push('remora-20200101T000000Z-00000000-2.pcapng', 'lock');
    for (const name of others.slice(2)) fs.writeFileSync(join(folder, name), 'notes');

    const { configure, feed, client } = capture();
    await configure({ disk: true, folder, bytes: 1e6 });
    feed(10, 2000);
    expect(fs.readdirSync(folder)).not.toContain(basename(own));
    await client.call('recording.erase', {});
    expect(fs.readdirSync(folder).sort()).toEqual(['.remora-recording.lock', ...others].sort());
  });

  it('mends a file that a crash has cut in its last frame', async () => {
    const folder = scratchFolder();
    const { configure, feed, recalled } = capture();
    await configure({ disk: true, memory: false, folder });
    feed(0, 5, 10);
    await configure({ disk: false });
    const [path] = ringFiles(folder);
    const whole = fs.readFileSync(path);
    for (let cut = whole.readUInt32LE(whole.length - 4); cut > 0; cut -= 7) {
      fs.writeFileSync(path, whole.subarray(0, -cut));
      await configure({ disk: true });
      await configure({ disk: false });
      expect(await secondsIn(path)).toEqual([0, 1, 2, 3]);
    }
    expect(await recalled(3, 9)).toEqual([3]);
  });

  it('pauses on a full disk with one notice and whole files, and resumes', async () => {
    const { writeSync } = await vi.importActual<typeof fs>('node:fs');
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] });
    const folder = scratchFolder();
    const { application, configure, feed, messages } = capture();
    await configure({ disk: true, folder });
    feed(0, 10);
    vi.advanceTimersByTime(1000);
    vi.mocked(fs.writeSync).mockImplementation((descriptor, bytes) => {
      writeSync(descriptor, bytes, 0, 30);
      throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
    });
    for (const from of [10, 20, 30]) {
      feed(from, from + 10);
      vi.advanceTimersByTime(11_000);
    }
    expect(messages).toEqual([`Recording in ${folder} is paused: the disk is full. Counting goes on.`]);
    vi.mocked(fs.writeSync).mockReset();
    feed(40, 50);
    vi.advanceTimersByTime(1000);
    expect(messages.slice(1)).toEqual([`Recording in ${folder} has resumed.`]);
    expect(await secondsIn(ringFiles(folder))).toEqual([...range(0, 10), ...range(40, 50)]);
    expect(application.workspace.live.frames).toBe(50);
  });

  it('refuses a folder that it cannot make, and changes nothing', async () => {
    const file = join(scratchFolder(), 'file');
    fs.writeFileSync(file, '');
    const { configure, client } = capture();
    await expect(configure({ disk: true, folder: join(file, 'ring') })).rejects.toThrow(/^Can't record in/);
    expect((await client.call('recording.status', {})).settings.disk).toBe(false);
  });

  it('takes its limits with units', () => {
    const config = parseConfig('record: { folder: ring, size: 1.5 GB, age: 12h }', 'remora.yaml');
    expect(withFlags(config, { recordAge: '2d' }).record).toEqual({ folder: 'ring', size: 1.5e9, age: 172_800 });
    expect(() => withFlags(config, { recordSize: '500' })).toThrow(/^--record-size must be a size/);
    expect(() => withFlags(parseConfig('', ''), { recordSize: '5GB' })).toThrow(/Add --record DIR/);
  });
});

describe('a probe that is behind', () => {
  /** Frame `n` comes at second `n`, on interface `n % 3`. */
  async function lateCapture(settings = {}) {
    const folder = scratchFolder();
    const test = capture();
    await test.configure({ disk: true, folder, ...settings });
    const { live, workspace } = test.application;
    const { sources } = workspace.live.probe;
    const three = [0, 1, 2].map((n) => sources.add(410 + n, 'live', virtualLink(`late${n}`, 'test')));
    const counted: string[] = [];
    const describe = (packet, { ifIndex }) => {
      const { bytes, start, capturedLength, originalLength, seconds, nanoseconds, direction, linkType } = packet;
      const octets = Buffer.from(bytes.subarray(start, start + Math.min(60, capturedLength))).toString('hex');
      return [ifIndex, capturedLength, originalLength, seconds, nanoseconds, direction, linkType, octets].join();
    };
    const sinks = three.map((source) => {
      const sink = sources.sinkFor(source);
      return (packet) => (counted.push(describe(packet, source)), sink(packet));
    });
    const arrive = (packet, n: number, isBehind: boolean) =>
      live.postponer!.postpone(packet, three[n % 3], sinks[n % 3], isBehind) || sinks[n % 3](packet);
    function send(from: number, to: number, isBehind: boolean, size = (n: number) => (n * 37) % 1400) {
      const frames = range(from, to).map((time) => {
        const bytes = udpFrame({ from: host(1), to: host(2, 7000 + time) }, Buffer.alloc(size(time)));
        return { time, bytes, originalLength: bytes.length + (time % 2) };
      });
      return packets(frames).map((packet, i) => {
        const n = from + i;
        packet.nanoseconds = [0, 1, 499_999_999, 500_000_000, 999_999_999][n % 5];
        packet.direction = (n % 7) % 3;
        if (n % 3 === 2) packet.linkType = LinkType.linuxSll;
        arrive(packet, n, isBehind);
        return describe(packet, three[n % 3]);
      });
    }
    const drops = () => three.map(({ totals }) => totals.drops);
    return { ...test, folder, counted, arrive, send, drops };
  }

  it('records first, and then counts the same frames in the same order, once', async () => {
    const { application, folder, counted, send, drops, recalled } = await lateCapture();
    const sent = [...send(0, 100, false), ...send(100, 1500, true), ...send(1500, 1600, false)];
    expect([counted.length, application.recording.frames]).toEqual([100, 1600]);
    await expect.poll(() => counted.length).toBe(1600);
    sent.push(...send(1600, 1610, false));
    expect(counted).toEqual(sent);
    expect(drops()).toEqual([0, 0, 0]);
    expect(await recalled(0, 2000)).toEqual(range(0, 1610));
    expect(await secondsIn(ringFiles(folder))).toEqual(range(0, 1610));
  });

  it('counts across the end of a file', async () => {
    const { application, folder, counted, send } = await lateCapture({ bytes: 400e6 });
    const sent = send(0, 450, true, () => 60_000);
    application.live.postponer!.settle();
    expect([counted, ringFiles(folder).length]).toEqual([sent, 2]);
  });

  it('counts what it owes before the files are erased, recording ends or the probe stops', async () => {
    const { application, client, configure, counted, send } = await lateCapture();
    const sent = send(0, 500, true);
    await client.call('recording.erase', {});
    sent.push(...send(500, 1000, true));
    await configure({ disk: false });
    expect(counted).toEqual(sent);
    await configure({ disk: true });
    sent.push(...send(1000, 1500, true));
    await application.close();
    expect(counted).toEqual(sent);
  });

  it('counts as drops the frames that it cannot read back, and goes on', async () => {
    const { application, folder, counted, send, drops, recalled } = await lateCapture();
    send(0, 30, false);
    send(30, 330, true);
    const [{ path, bytes }] = application.recording.files();
    fs.truncateSync(path, Math.floor(bytes / 2));
    application.live.postponer!.settle();
    const lost = drops().reduce((sum, frames) => sum + frames);
    expect([lost > 100, counted.length + lost]).toEqual([true, 330]);
    fs.rmSync(ringFiles(folder)[0]);
    const sent = send(330, 340, false);
    expect(counted.slice(-10)).toEqual(sent);
    expect(await recalled(0, 400)).toEqual(range(330, 340));
  });

  it.each([0, 1, 3])('counts every frame when the disk is full after %i writes', async (writes) => {
    const { writeSync } = await vi.importActual<typeof fs>('node:fs');
    const { counted, messages, send } = await lateCapture();
    vi.mocked(fs.writeSync).mockImplementation((descriptor, bytes) => {
      if (writes-- > 0) return writeSync(descriptor, bytes);
      throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
    });
    expect(counted).toEqual(send(0, 1200, true));
    expect(messages).toEqual([expect.stringContaining('the disk is full')]);
  });

  it('owes about two million frames at most, and keeps the oldest only on disk', async () => {
    const { application, arrive, drops } = await lateCapture({ memory: false });
    const [packet] = packets([Buffer.alloc(0)]);
    const { postponer } = application.live;
    for (let n = 0; n < 2 ** 21 + 30_000; n++) arrive(packet, 0, true);
    const [{ path }] = application.recording.files();
    expect(drops()[0]).toBeGreaterThanOrEqual(30_000);
    expect(drops()[0]).toBeLessThan(40_000);
    expect(fs.statSync(path).size).toBeGreaterThan(40e6);
    // Counting them would take the test seconds.
    for (const file of application.recording.files()) fs.rmSync(file.path);
    postponer!.settle();
    expect(drops()).toEqual([2 ** 21 + 30_000, 0, 0]);
  });

  it('counts at once where the ring is too small to hold frames for long', async () => {
    const { counted, send } = await lateCapture({ bytes: 1e6 });
    expect(counted).toEqual(send(0, 2000, true));
  });
});

it('an event leads to the file that its alarm saved, and without that to what is kept', async () => {
  const { application, client, feed, recalled } = capture();
  const { registry, groups } = application.workspace.live.probe;
  registry.set(registry.assignments([5], { eventStatus: 'createRequest', eventType: 'log' }));
  registry.set(registry.assignments([5], { eventStatus: 'valid' }));
  const trigger = { kind: 'record', event: 5, seconds: 60 } as const;
  await client.call('captures.start', { session: 'live', source: 400, equation: '', trigger });
  feed(0, 6);
  groups.events.fire(5, { description: 'first' });
  groups.events.fire(5, { description: 'while that is being saved' });
  await application.triggers.close();
  groups.events.fire(5, { description: 'with the buffer frozen' });

  const { rows } = await client.call('events.log', { session: 'live', query: { sort: 'description' } });
  const [{ file }] = rows;
  expect(rows.map((row) => row.file)).toEqual([expect.stringMatching(/capture-1-.*pcapng$/), file, undefined]);
  expect(await recalled(1, 2, { file })).toEqual([0, 2, 4]);
  fs.rmSync(file!);
  expect(await recalled(1, 2, { file })).toEqual([1, 2]);
});
