import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openFrames } from '../../support/api.ts';
import { at, host, udpFrame } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

/** Host n sends n frames. */
const TRAFFIC = [1, 2, 3, 10].flatMap((n) =>
  at(20 * n, Array<Buffer>(n).fill(udpFrame({ from: host(n), to: host(99, 123), vlan: 10 }))),
);

const history = { table: 'historyControlTable', index: { historyControlIndex: '1000' }, active: true };
const settings = { historyControlDataSource: 'ifIndex.1', historyControlInterval: '5' };

describe('the Tables page’s calls', () => {
  it('describe and read every table, and count the same rows with and without a sort', async () => {
    const { call } = await openFrames(TRAFFIC);
    const catalog = await call('tables.catalog');
    expect(catalog.length).toBeGreaterThan(100);
    for (const { name: table } of catalog) {
      const { index, columns } = await call('tables.describe', { table });
      const top = await call('tables.rows', { table, query: { limit: 2 } });
      const sorted = await call('tables.rows', { table, query: { limit: 2, sort: index[0].key } });
      expect([table, top.total]).toEqual([table, sorted.total]);
      const keys = ['index', ...[...index, ...columns].map(({ key }) => key)];
      for (const row of top.rows) expect(keys).toEqual(expect.arrayContaining(Object.keys(row)));
    }
  });

  it('decode indexes, and page, sort and search', async () => {
    const { call } = await openFrames(TRAFFIC);
    const addresses = async (query: object) =>
      (await call('tables.rows', { table: 'nlHostTable', query })).rows.map((row) => row.nlHostAddress);
    expect(await addresses({ offset: 2, limit: 2 })).toEqual(['10.0.0.3', '10.0.0.10']);
    expect(await addresses({ sort: 'nlHostOutPkts', descending: true, limit: 2 })).toEqual(['10.0.0.10', '10.0.0.3']);
    expect(await addresses({ search: '10.0.0.9' })).toEqual(['10.0.0.99']);
  });

  it.each([
    [history.table, history.index, settings, 'historyControlStatus', 'valid', 'underCreation'],
    [
      'protocolDistControlTable',
      { protocolDistControlIndex: '1000' },
      { protocolDistControlDataSource: 'ifIndex.1' },
      'protocolDistControlStatus',
      'active',
      'notInService',
    ],
  ])('take a row of %s through its life', async (table, index, values, status, active, inactive) => {
    const { call } = await openFrames(TRAFFIC);
    const row = { table, index: '1000' };
    const state = async () => (await call('tables.row', row))[status];
    await call('tables.create', { table, index, values, active: false });
    expect(await state()).toBe(inactive);
    await call('tables.status', { ...row, change: 'activate' });
    expect([await state(), await call('tables.freeIndex', row)]).toEqual([active, 1001]);
    await call('tables.status', { ...row, change: 'delete' });
    expect(await state()).toBeUndefined();
  });

  it('refuse bad changes with the reason, and change nothing', async () => {
    const { call } = await openFrames(TRAFFIC);
    const create = (values: object) => call('tables.create', { ...history, values: { ...settings, ...values } });
    await expect(create({ historyControlInterval: 'often' })).rejects.toThrow('takes a whole number, not “often”');
    await expect(create({ historyControlInterval: '3601' })).rejects.toThrow(/historyControlInterval.*3600/);
    await expect(create({ historyControlDataSource: 'ifIndex.77' })).rejects.toThrow('is no data source');
    await create({});
    await expect(create({})).rejects.toThrow('has a row 1000 already');
    const values = { historyControlOwner: 'me', historyControlInterval: '6' };
    await expect(call('tables.set', { index: '1000', values })).rejects.toThrow('historyControlInterval');
    expect(await call('tables.row', { table: history.table, index: '1000' })).toMatchObject({
      historyControlInterval: 5,
      historyControlOwner: '',
    });
    await expect(call('tables.rows', { table: 'nope', query: {} })).rejects.toThrow('no table named nope');
  });

  it('set scalars', async () => {
    const { call } = await openFrames(TRAFFIC);
    await call('tables.set', { index: '0', values: { sysLocation: 'Rack 4' } });
    expect((await call('tables.scalars')).find(({ name }) => name === 'sysLocation')?.value).toBe('Rack 4');
  });

  it('keep an owner string text in CSV', async () => {
    const { call } = await openFrames(TRAFFIC);
    await call('tables.create', { ...history, values: { ...settings, historyControlOwner: '=1+1\x1b[2J' } });
    const exportTo = join(scratchFolder(), 'rows.csv');
    await call('tables.rows', { table: history.table, query: { exportTo } });
    expect(readFileSync(exportTo, 'utf8')).toContain(",'=1+1\\x1b[2J,");
  });
});
