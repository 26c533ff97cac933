import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, renameSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { HistoryProcess } from '../../../core/history/process/client.ts';
import { Database } from '../../../core/history/store/database.ts';
import { tableFolder } from '../../../core/history/store/files.ts';
import { readHistory } from '../../../core/history/store/store.ts';
import { DEFAULT_LIMITS, enforceLimits, eraseHistory, usageOf } from '../../../core/history/store/upkeep.ts';
import { ALL_TIME, DAY, HOUR, MINUTE } from '../../../core/history/time.ts';
import { fileNames, minuteOf, NOON, openStore, slice, totalsOf } from '../../support/history.ts';
import { scratchFolder } from '../../support/tools.ts';

const periods = (folder) => fileNames(folder).map((name) => name.replace(/_[0-9a-f]{8}\.parquet/, ''));
const pathOf = (folder, i) => join(tableFolder(folder, 'connections'), fileNames(folder)[i]);

function flipBit(path) {
  const bytes = readFileSync(path);
  bytes[bytes.length >> 3] ^= 1;
  writeFileSync(path, bytes);
}

describe('the files', () => {
  it('are one a minute, then one an hour, then one a day, for their owner alone', async () => {
    const { store, folder, keep, octets } = await openStore();
    await keep(NOON, NOON + MINUTE, NOON + HOUR, NOON + HOUR + MINUTE);
    await store.tidy(DEFAULT_LIMITS, NOON + HOUR + 2 * MINUTE);
    expect(periods(folder)).toEqual(['2024-03-10T12_1-2', '2024-03-10T1300_3-3', '2024-03-10T1301_4-4']);
    await store.tidy(DEFAULT_LIMITS, NOON + DAY);
    expect(periods(folder)).toEqual(['2024-03-10_1-4']);
    expect(await octets()).toBe(4000);
    for (const name of ['.', ...readdirSync(folder, { recursive: true })])
      expect(statSync(join(folder, name)).mode & 0o077, name).toBe(0);
  });

  it('hold one slice for a minute that was handed over in parts, and queries see the parts at once', async () => {
    const { store, folder, octets } = await openStore();
    await store.add({ connections: [slice(NOON, { state: 'open', site: 'a.example' })] });
    await store.add({ connections: [slice(NOON, { end: NOON + 9, state: 'closed', minutesSincePrevious: 0 })] });
    await store.add(minuteOf(NOON + MINUTE));
    expect(await store.ask(totalsOf)).toMatchObject({ connections: 2, octets: 3000 });
    await store.write(NOON + MINUTE);
    expect(await octets()).toBe(3000);

    const database = await Database.open(scratchFolder());
    onTestFinished(() => database.close());
    const copy = join(scratchFolder(), 'copy.parquet');
    cpSync(pathOf(folder, 0), copy);
    expect(await database.all('FROM read_parquet($1)', [copy])).toMatchObject([
      {
        minute: NOON,
        end: NOON + 9,
        serverOctets: 1800,
        site: 'a.example',
        state: 'closed',
        minutesSincePrevious: null,
      },
    ]);
  });

  it('go when they are too old, and then oldest first when they are too large, leaving a gap', async () => {
    const { store, folder, keep } = await openStore();
    const days = [0, 1, 2, 3].map((day) => NOON + day * DAY);
    await keep(...days);
    const kept = async () => (await store.ask((q) => q.captured({ range: ALL_TIME }))).map(({ from }) => from);
    enforceLimits(folder, DEFAULT_LIMITS, NOON + 30 * DAY);
    expect(await kept()).toEqual(days);
    enforceLimits(folder, DEFAULT_LIMITS, NOON + 30 * DAY + MINUTE);
    expect(await kept()).toEqual(days.slice(1));
    const bytes = usageOf(folder).bytes - 1;
    enforceLimits(folder, { ...DEFAULT_LIMITS, bytes }, days[3]);
    expect(await kept()).toEqual(days.slice(2));
    expect(fileNames(folder)).toHaveLength(2);
    eraseHistory(folder);
    expect(await kept()).toEqual([]);
    expect(usageOf(folder).bytes).toBe(0);
  });

  it('are not doubled or lost by a crash at any step of a merge', async () => {
    const { store, folder, keep, octets } = await openStore();
    await keep(NOON, NOON + MINUTE, NOON + 2 * MINUTE);
    const [parent, before] = [tableFolder(folder, 'connections'), scratchFolder()];
    cpSync(parent, before, { recursive: true });
    await store.tidy(DEFAULT_LIMITS, NOON + HOUR);
    for (const name of readdirSync(before)) {
      cpSync(join(before, name), join(parent, name));
      expect(await octets()).toBe(3000);
    }
    writeFileSync(join(folder, 'scratch/draft-1'), 'half a file');

    const next = await openStore(folder);
    await next.store.tidy(DEFAULT_LIMITS, NOON + HOUR);
    expect(periods(folder)).toEqual(['2024-03-10T12_1-3']);
    expect(readdirSync(join(folder, 'scratch'))).toEqual([]);
    expect(await next.octets()).toBe(3000);
  });

  it('keep both passes through a time that the clock was set back over, even after a restart', async () => {
    const { store, folder, keep } = await openStore();
    await keep(NOON, NOON + MINUTE, NOON + DAY);
    await store.tidy(DEFAULT_LIMITS, NOON + DAY);
    const next = await openStore(folder);
    await next.keep(NOON, NOON + MINUTE);
    await next.store.tidy(DEFAULT_LIMITS, NOON + 2 * MINUTE);
    expect(await next.octets()).toBe(5000);
    await next.store.tidy(DEFAULT_LIMITS, NOON + DAY);
    expect(fileNames(folder)).toHaveLength(2);
    expect(await next.octets()).toBe(5000);
  });
});

describe('a damaged file', () => {
  const damages = {
    'a flipped bit': flipBit,
    'a cut': (path) => truncateSync(path, 100),
    'no checksum and no content': (path) => {
      truncateSync(path);
      renameSync(path, path.replace(/_\w{8}\.parquet/, '.parquet'));
    },
  };

  it.each(Object.entries(damages))('with %s is set aside and named, and costs only itself', async (_, damage) => {
    const { folder, keep, octets, warnings } = await openStore();
    await keep(NOON, NOON + MINUTE, NOON + 2 * MINUTE);
    damage(pathOf(folder, 1));
    const path = pathOf(folder, 1);

    const told = [];
    expect(await readHistory(folder, (text) => told.push(text), totalsOf)).toMatchObject({ octets: 2000 });
    expect(told).toEqual([expect.stringContaining(path)]);
    expect(usageOf(folder).damaged).toEqual([]);

    expect([await octets(), await octets()]).toEqual([2000, 2000]);
    expect(warnings).toEqual([expect.stringContaining(`${path}.damaged`)]);
    expect(usageOf(folder).damaged).toEqual([`${path}.damaged`]);
    enforceLimits(folder, DEFAULT_LIMITS, NOON + 31 * DAY);
    expect(fileNames(folder)).toEqual([]);
  });

  it('is found by a query or a merge even when it was sound at its first use', async () => {
    const { store, folder, keep, octets, warnings } = await openStore();
    await keep(NOON, NOON + MINUTE, NOON + 2 * MINUTE, NOON + 3 * MINUTE);
    expect(await octets()).toBe(4000);
    truncateSync(pathOf(folder, 0), 10);
    expect((await store.ask((q) => q.groups({ by: ['source'] }))).rows).toMatchObject([{ octets: 3000 }]);
    flipBit(pathOf(folder, 1));
    await store.tidy(DEFAULT_LIMITS, NOON + HOUR);
    expect(await octets()).toBe(2000);
    expect(warnings).toHaveLength(2);
  });
});

it('on a full disk keeps its rows waiting and its files whole, and goes on when there is room', async ({ skip }) => {
  const disk = scratchFolder();
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=256k', 'none', disk]).status !== 0) skip('needs to mount a tmpfs');
  onTestFinished(() => void spawnSync('umount', ['--lazy', disk]));
  const { store, folder, keep, octets } = await openStore(join(disk, 'history'));
  await keep(NOON, NOON + MINUTE);
  expect(() => writeFileSync(join(disk, 'filler'), Buffer.alloc(1 << 20))).toThrow(/ENOSPC/);
  await expect(keep(NOON + HOUR)).rejects.toThrow(/No space left/i);
  await expect(store.tidy(DEFAULT_LIMITS, NOON + HOUR)).rejects.toThrow(/No space left/i);
  expect(fileNames(folder)).toHaveLength(2);
  expect(await octets()).toBe(3000);
  rmSync(join(disk, 'filler'));
  await store.write();
  expect(await readHistory(folder, expect.unreachable, totalsOf)).toMatchObject({ octets: 3000 });
});

it('never lets DuckDB fetch an extension', async () => {
  const database = await Database.open(scratchFolder());
  onTestFinished(() => database.close());
  const names = ['autoinstall_known_extensions', 'autoload_known_extensions'];
  for (const name of names) {
    expect(await database.all('SELECT current_setting($1)::VARCHAR AS value', [name])).toEqual([{ value: 'false' }]);
    await expect(database.all(`SET ${name} = true`)).rejects.toThrow(/locked/);
  }
});

describe("the history's process", () => {
  /** Each round writes two minutes of an hour of its own, and merges them. */
  async function round(child, number) {
    const hour = NOON + number * 6 * HOUR;
    await child.send({ kind: 'add', batch: { connections: [slice(hour), slice(hour + MINUTE)] } });
    await child.send({ kind: 'write' });
    return () => child.send({ kind: 'tidy', limits: DEFAULT_LIMITS, now: hour + HOUR });
  }

  it('can be killed in a merge, and starts again with all that was written', async () => {
    const child = new HistoryProcess(join(scratchFolder(), 'history'), expect.unreachable);
    onTestFinished(() => child.stop());
    for (const [number, delay] of [2, 8, 20].entries()) {
      const merging = (await round(child, number))().catch((error) => error.message);
      await sleep(delay);
      process.kill(child.pid, 'SIGKILL');
      expect([undefined, "The history's process ended (SIGKILL)."]).toContain(await merging);
      await expect.poll(() => child.pid).toBeUndefined();
      expect((await child.ask('groups', { by: [] })).rows[0].octets).toBe(2000 * (number + 1));
    }
  });

  it('writes and merges while another process reads', async () => {
    const folder = join(scratchFolder(), 'history');
    const child = new HistoryProcess(folder, expect.unreachable);
    onTestFinished(() => child.stop());
    let [written, isDone] = [0, false];
    const writing = (async () => {
      for (let number = 0; number < 10; number++) {
        const merge = await round(child, number);
        written += 2;
        await merge();
      }
    })().finally(() => (isDone = true));
    await readHistory(folder, expect.unreachable, async (queries) => {
      while (!isDone) {
        // A kept answer comes without a turn of the event loop.
        await sleep(1);
        const least = written;
        const { rows } = await queries.groups({ by: ['minute'] });
        expect(rows.length).toBeGreaterThanOrEqual(least);
        expect(rows.filter(({ octets }) => octets !== 1000)).toEqual([]);
      }
    });
    await writing;
  });
});
