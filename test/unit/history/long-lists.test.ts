import { expect, it, vi } from 'vitest';
import { keptUsage } from '../../../core/api/features/connections/in-history.ts';
import { columnIs } from '../../../core/analysis/connections/condition.ts';
import { Parameters } from '../../../core/history/sql.ts';
import { Database } from '../../../core/history/store/database.ts';
import { MOST_LEADERS } from '../../../core/history/store/leaders.ts';
import { DAY, HOUR } from '../../../core/history/time.ts';
import { NOON, openStore } from '../../support/history.ts';

const MIDNIGHT = NOON + 12 * HOUR;
const RANGE = { from: MIDNIGHT - DAY, to: MIDNIGHT + 4 * DAY };

/** Days of `count` slices, each with `n` from 0 and its `day`. `columns` says in SQL how they differ. */
async function daysOf(days, count, columns) {
  const { store } = await openStore();
  for (let day = 0; day < days; day++) {
    const from = MIDNIGHT + day * DAY;
    const select = `FROM pending_connections UNION ALL BY NAME
      SELECT epoch_ms(${from}) AS minute, epoch_ms(${from} + n) AS start, start AS "end", 'eth0' AS source, 'tcp' AS transport,
        '10.0.0.' || n % 100 AS client, '10.1.0.' || n // 100 AS server, 1 AS clientPackets, 1 AS serverPackets, ${columns}
      FROM (SELECT range AS n, ${day} AS day FROM range(${count}))`;
    await store.writer.write(store.writer.nextIdentity('connections', from, DAY), select, new Parameters());
  }
  await store.writer.addSummaries(RANGE.to, () => false);
  return (question, query) => store.ask((queries) => queries[question](query));
}

it("ranks conversations exactly from each day's leaders, also those that some or all lists leave out", async () => {
  // Received: 0 is just too small for the lists of two days, and second all the same. Sent: 0 is on no list, and first.
  const ask = await daysOf(
    3,
    3 * MOST_LEADERS + 4,
    `CASE WHEN n = 0 THEN if(day = 0, 9000, 900) WHEN n < 4 THEN 3000 + 200 * n + (n = 3)::INTEGER * 1000 ELSE 1000 + n % 7 END AS serverOctets,
    CASE WHEN n = 0 THEN 90 WHEN n % 3 = day THEN 100 + n % 5 ELSE 0 END AS clientOctets`,
  );
  const statements = vi.spyOn(Database.prototype, 'all');
  const first = async (order) => (await ask('groups', { range: RANGE, by: ['client', 'server'], order, top: 2 })).rows;
  expect(await first('received')).toEqual([
    { client: '10.0.0.3', server: '10.1.0.0', connections: 3, packets: 6, octets: 13_903, sentOctets: 103 },
    { client: '10.0.0.0', server: '10.1.0.0', connections: 3, packets: 6, octets: 11_070, sentOctets: 270 },
  ]);
  const filesRead = statements.mock.calls.map(([, values]) =>
    values.flat().filter((value) => /\.parquet$/.test(value)),
  );
  statements.mockRestore();
  expect(filesRead.map((paths) => paths.map((path) => /leaders|connections/.exec(path)[0]).join())).toEqual([
    'connections,leaders,leaders',
    'connections,connections,connections',
  ]);
  expect((await first('sent'))[0]).toMatchObject({ client: '10.0.0.0', server: '10.1.0.0', sentOctets: 270 });
});

it("sorts and searches all of a range's rows, though a page lists only a thousand", async () => {
  const ask = await daysOf(
    1,
    1200,
    `'site-' || n || '.example' AS site, 9000 - 2 * n AS serverOctets, n AS clientOctets`,
  );
  const usage = keptUsage({ ask }, RANGE);
  const wish = (sort, search = '') => ({ sort, descending: true, search });
  const sites = ({ items }) => items.map((item) => item.value?.('site') ?? item.key);
  const smallest = 'site-1199.example';

  const largest = await usage.groups('site', wish('octets'));
  expect([sites(largest).at(-1), largest.leading]).toEqual(['site-999.example', { count: 1000, order: 'octets' }]);
  expect(sites(await usage.groups('site', wish('sent')))[0]).toBe(smallest);
  expect(sites(await usage.groups('site', wish('octets', 'SITE 1199.'))).slice(1000)).toEqual([smallest]);
  expect(sites(await usage.connections(wish('sent')))[0]).toBe(smallest);
  expect(sites(await usage.connections(wish('start')))[0]).toBe(smallest);
  expect(sites(await usage.connections(wish('octets', '10.1.0.11 10.0.0.99'))).slice(1000)).toEqual([smallest]);
  expect(sites(await usage.connections(wish('octets', '(x')))).toHaveLength(1000);

  const ofSite = await keptUsage({ ask }, RANGE, columnIs('site', smallest)).connections(wish('octets'));
  expect([sites(ofSite), ofSite.leading, ofSite.total.octets]).toEqual([[smallest], undefined, 7801]);
  expect(ofSite.items).toMatchObject([{ isBrief: true, octets: 7801 }]);
  const [whole] = (await usage.connections({ ...wish('sent'), detailed: true })).items;
  expect([whole.key, whole.isBrief, whole.packets]).toEqual([ofSite.items[0].key, undefined, 2]);
  const { rows } = await ask('groups', { by: ['host'], hostsWith: ['10.1.', '.11'], top: 9 });
  expect(rows).toMatchObject([{ host: '10.1.0.11', connections: 100 }]);
});
