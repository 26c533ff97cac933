import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Parameters } from '../../core/history/sql.ts';
import { listFiles } from '../../core/history/store/files.ts';
import { HistoryStore } from '../../core/history/store/store.ts';
import { DAY, HOUR, MINUTE } from '../../core/history/time.ts';

/** What decides the files' content, so that stale ones are never used. */
const SOURCES = [
  'test/bench/month.ts',
  'core/history/tables.ts',
  'core/history/store/writer.ts',
  'core/history/store/totals.ts',
  'core/history/store/leaders.ts',
];
const DAYS = 30;
export const FIRST_DAY = Date.UTC(2024, 0, 1);
export const END = FIRST_DAY + DAYS * DAY;
/** Nine connections in ten have one slice, and the tenth has ten. */
const SLICES_A_CONNECTION = 1.9;

/** A number from 0 to 1 that only looks random. */
const draw = (...seeds: (string | number)[]) => `(hash(concat_ws(' ', ${seeds.join()})) % 1000003 / 1000003)`;
/** A number below `count`, of which the low ones are far the most common, as sites are. */
const rank = (count: number, ...seeds: (string | number)[]) =>
  `floor(pow(${count + 1}, ${draw(...seeds)}) - 1)::BIGINT`;
const pick = (names: string[], number: string) => `['${names.join("','")}'][1 + (${number}) % ${names.length}]`;

/** An office of 200 clients and 20,000 sites, with random ports, times and sizes. */
function slicesSql(from: number, length: number, connections: number): string {
  return `WITH opened AS (
      SELECT n, ${from} + floor(${draw('n', 1)} * (${length} - if(n % 10 = 0, 10 * ${MINUTE}, 0)))::BIGINT AS "at",
        ${rank(20_000, 'n', 2)} AS place, ${rank(200, 'n', 3)} AS machine
      FROM range(${from}, ${from + connections}) AS numbers(n)),
    parts AS (SELECT *, unnest(range(if(n % 10 = 0, 10, 1))) AS part FROM opened),
    sized AS (SELECT *, ("at" // ${MINUTE} + part) * ${MINUTE} AS began,
      floor(200 * pow(200, ${draw('n', 'part', 4)}))::BIGINT AS sent,
      floor(200 * pow(1e5, pow(${draw('n', 'part', 5)}, 2)))::BIGINT AS received, place % 7 != 3 AS isTcp FROM parts)
    SELECT epoch_ms(began) AS minute, 'eth0' AS source, epoch_ms("at") AS start,
      epoch_ms(greatest("at", began + floor(${draw('n', 'part', 6)} * ${MINUTE})::BIGINT)) AS "end",
      if(isTcp, 'tcp', 'udp') AS transport, '10.1.0.' || machine AS client,
      32768 + floor(${draw('n', 7)} * 28000) AS clientPort,
      concat_ws('.', 20 + hash(place) % 180, hash(place + 1) % 256, place % 256, n % 4) AS server,
      if(place % 11 = 5, 80, 443) AS serverPort,
      1 + sent // 300 + received // 3000 AS clientPackets, sent AS clientOctets,
      1 + received // 1200 + n % 3 AS serverPackets, received AS serverOctets,
      if(isTcp, 'tls', 'quic') AS protocol, if(isTcp, 'https', 'quic') AS application, false AS guessed,
      'www' || place % 4 || '.' || left(md5((place // 4)::VARCHAR), 9) || '.example' AS site, protocol AS siteSource,
      site[6:] AS domain,
      ${pick(['firefox', 'chrome', 'slack', 'code', 'curl', 'git', 'ssh', 'apt'], rank(8, 'n', 8))} AS program,
      ${pick(['US', 'DE', 'NL', 'GB', 'FR', 'JP', 'IE'], 'place // 4')} AS country, 64512 + place // 4 % 900 AS asn,
      'Network ' || asn AS organization, 10 + machine % 4 AS vlan, 0 AS dscp, NULL AS tunnel,
      if(n % 10 = 0 AND part < 9, 'open', if(n % 13 = 0, 'reset', 'closed')) AS state,
      round(2 + place % 90 + 8 * ${draw('n', 9)}, 3) AS roundTripMs,
      ${['retransmissions', 'outOfOrder', 'missing', 'duplicateAcks', 'fullWindows']
        .map((name, i) => `if(isTcp, floor(pow(${draw('n', 'part', 10 + i)}, 40) * 9), NULL) AS ${name}`)
        .join()},
      if(isTcp, (state = 'reset')::INTEGER, NULL) AS resets, if(part > 0, 1, NULL) AS minutesSincePrevious,
      sum(sent + received) OVER (PARTITION BY n ORDER BY part ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
        AS earlierOctets, NULL AS summed, NULL AS ceiling
    FROM sized`;
}

/** The last day is left in hours, for a merge. A run that was cut short is carried on. */
async function generate(folder: string, slices: number): Promise<void> {
  const store = await HistoryStore.open(folder, console.warn);
  const { writer } = store;
  for (let from = FIRST_DAY, length; from < END; from += length) {
    length = from < END - DAY ? DAY : HOUR;
    const connections = Math.round((slices / SLICES_A_CONNECTION / DAYS / DAY) * length);
    const steps = (step: number) => `range(${from}, ${from + length}, ${step}) AS steps(t)`;
    const tables = {
      connections: slicesSql(from, length, connections),
      traffic: `SELECT epoch_ms(t) AS time, 'eth0' AS source, 1 + ${rank(9000, 't', 1)} AS packets,
        packets * (64 + t // 1000 % 997) AS inOctets, packets * 71 AS outOctets FROM ${steps(1000)}`,
      captured: `SELECT epoch_ms(t) AS start, epoch_ms(t + ${MINUTE}) AS "end", 'eth0' AS source FROM ${steps(MINUTE)}`,
    };
    for (const [table, select] of Object.entries(tables)) {
      if (!listFiles(folder, table).some((file) => file.from === from))
        await writer.write(writer.nextIdentity(table, from, length), select, new Parameters());
    }
  }
  await writer.addSummaries(END - 1, () => false);
  await store.close();
}

/** The folder of a history of 30 days with that many slices, written on first use. It must not be changed. */
export async function generatedMonth(slices: number): Promise<string> {
  const version = createHash('sha256').update(SOURCES.map((path) => readFileSync(path)).join());
  const parent = join(tmpdir(), 'remora-bench', `history-${slices}`);
  const name = version.digest('hex').slice(0, 8);
  mkdirSync(parent, { recursive: true });
  for (const other of readdirSync(parent)) if (other !== name) rmSync(join(parent, other), { recursive: true });
  await generate(join(parent, name), slices);
  return join(parent, name);
}
