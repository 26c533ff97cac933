import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { servedTable } from '../../../core/api/features/tables/describe.ts';
import { ListedView } from '../../../core/api/features/tables/listed-view.ts';
import { instancesOf, tableView } from '../../../core/api/features/tables/rows.ts';
import { Conversations } from '../../../core/api/features/traffic/conversations.ts';
import { Hosts } from '../../../core/api/features/traffic/hosts.ts';
import { AddressTable } from '../../../core/api/features/traffic/layers.ts';
import { listQuery, viewPage } from '../../../core/api/views/list.ts';
import { MetricIndex } from '../../../core/rmon/studies/metrics.ts';
import { Random } from '../../../core/sample/random.ts';
import { NONE } from '../../../core/base/tables/counter-table.ts';
import { apmFrames, localIndexOf } from '../../support/apm-rows.ts';
import { inOrder } from '../../support/exchanges.ts';
import { at, dnsResponse, host, host6, tcpFrame, udpFrame, type Endpoint } from '../../support/frames.ts';
import { IF_INDEX_1, testProbe } from '../../support/probe.ts';

const CREATE_AND_GO = 4;

/** Few enough hosts that many pairs talk both ways: IPv4 and IPv6, with vendors, names and group addresses. */
function mixedTraffic() {
  const random = new Random(7);
  const pick = (isIpv6: boolean): Endpoint => {
    const n = random.integer(1, 9) ** 3;
    const end = (isIpv6 ? host6 : host)(n, [53, 80, 123, 443, 40000][random.integer(0, 4)]);
    return n % 2 === 0 ? { ...end, mac: end.mac.toString().replace('02:00:00', '00:00:0c') } : end;
  };
  const frames = Array.from({ length: 120 }, (_, i) => {
    const route = { from: pick(i % 4 === 0), to: pick(i % 4 === 0) };
    return at(i, (random.chance(0.5) ? tcpFrame : udpFrame)(route, Buffer.alloc(random.integer(0, 300))));
  });
  const naming = dnsResponse({ id: 1, name: 'Shop.example', answers: [{ address: host(27).ip }] });
  const special = at(
    0,
    udpFrame({ from: host(8, 53), to: host(1) }, naming),
    udpFrame({ from: host(1), to: { mac: 'ff:ff:ff:ff:ff:ff', ip: '255.255.255.255', port: 9 } }),
    udpFrame({ from: host(1), to: { mac: '01:00:5e:00:00:fb', ip: '224.0.0.251', port: 9 } }),
  );
  return inOrder(special, ...frames, apmFrames());
}

function busyProbe() {
  const { probe, set, feed, advanceTo } = testProbe();
  for (const control of ['hlHostControl', 'dsmonHostCtl', 'dsmonMatrixCtl', 'dsmonPdistCtl'])
    set(7, { [`${control}DataSource`]: IF_INDEX_1, [`${control}Status`]: CREATE_AND_GO });
  const { registry } = probe;
  const [dns, metric] = [localIndexOf('any.ip.udp.dns'), MetricIndex.responseTime];
  set([dns, metric], { perfMetricProtocolDirConfig: 3, perfMetricProtocolDirServerDynamic: 3 });
  const study = { perfControlDataSource: IF_INDEX_1, perfControlMetrics: 1, perfControlTimeRemaining: 60 };
  registry.set([
    ...registry.assignments([7], { ...study, perfControlStatus: CREATE_AND_GO }),
    ...registry.assignments([7, 1], { perfMetricMetricDirLocalIndex: metric, perfMetricProtocolDirLocalIndex: dns }),
  ]);
  feed(mixedTraffic());
  advanceTo(140);
  return probe;
}

/** One or two pieces of the texts, so that a search finds some rows and not others. */
function searchesIn(texts: readonly string[]): fc.Arbitrary<string> {
  const piece = fc
    .tuple(fc.constantFrom('', ...texts), fc.nat(), fc.integer({ min: 1, max: 8 }))
    .map(([text, at, length]) => text.slice(at % text.length).slice(0, length));
  return fc.array(piece, { minLength: 1, maxLength: 2 }).map((pieces) => pieces.join(' '));
}

describe('a MIB table that lists itself', () => {
  it('gives the pages that a walk gives, for any sort and search', async () => {
    const { registry } = busyProbe();
    const compared: string[] = [];
    for (const served of registry.tables) {
      const listing = served.rows.list?.();
      if (!listing) continue;
      const [quick, plain] = [new ListedView(registry, served, listing), tableView(registry, served)];
      const instances = await instancesOf(served);
      const rows = instances.map(plain.row);
      expect(
        listing
          .places()
          .toSorted((a, b) => a - b)
          .map(quick.row),
        served.table.name,
      ).toEqual(rows);
      if (rows.length === 0) continue;
      compared.push(served.table.name);
      const queries = fc.record({
        sort: fc.constantFrom(undefined, ...Object.keys(rows[0])),
        descending: fc.boolean(),
        search: fc.oneof(fc.constant(''), searchesIn(rows.flatMap((row) => Object.values(row).map(String)))),
        offset: fc.nat(5),
      });
      for (const asked of fc.sample(queries, { seed: compared.length, numRuns: 25 })) {
        const query = listQuery.parse({ ...asked, limit: 5 });
        expect(await viewPage(listing.places(), query, quick), `${served.table.name} ${JSON.stringify(asked)}`).toEqual(
          await viewPage(instances, query, plain),
        );
      }
    }
    const large = ['host', 'hostTime', 'matrixDS', 'addressMap', 'nlHost', 'alHostHighCapacity', 'alMatrixDS'];
    expect(compared).toEqual(
      expect.arrayContaining([...large, 'dsmonHost', 'apmReport', 'perf'].map((name) => `${name}Table`)),
    );
  });

  it.each([{}, { sort: 'hlHostControlIndex' }, { search: '10.0' }])(
    'leaves out the rows that have made room for others since: %o',
    async (asked) => {
      const { probe, set, feed } = testProbe();
      set(1, { hlHostControlStatus: 'notInService' });
      set(1, { hlHostControlNlMaxDesiredEntries: 4, hlHostControlStatus: 'active' });
      feed([udpFrame({ from: host(1), to: host(2) }), udpFrame({ from: host(3), to: host(4) })]);
      const served = servedTable(probe.registry, 'nlHostTable');
      const listing = served.rows.list!()!;
      const view = new ListedView(probe.registry, served, listing);
      feed([udpFrame({ from: host(5), to: host(6) })]);
      probe.registry.refreshing.emit();
      const { rows } = await viewPage(listing.places(), listQuery.parse(asked), view);
      expect(rows.map((row) => row.nlHostAddress)).toEqual(['10.0.0.3', '10.0.0.4']);
    },
  );
});

describe.each(['ip', 'mac'] as const)('by %s address', (layer) => {
  const scope = { source: 1, layer };
  const everything = listQuery.parse({ limit: 1000 });
  const holding = (search: string, text: string): boolean =>
    search.split(' ').every((word) => text.toLowerCase().includes(word.toLowerCase()));

  async function hostsWithTexts(probe: ReturnType<typeof busyProbe>) {
    const hosts = new Hosts(probe, scope);
    const slots = await hosts.all();
    const texts = new Map(slots.map(hosts.row).map((row) => [row.address, `${row.address} ${row.name} ${row.vendor}`]));
    const searches = fc.sample(searchesIn([...texts.values()]), { seed: 5, numRuns: 100 });
    return { hosts, slots, texts, searches: [...searches, 'SHOP', 'cast', 'cisco', 'locally'] };
  }

  it('a search finds the hosts whose address, name or vendor holds each word', async () => {
    const { hosts, slots, texts, searches } = await hostsWithTexts(busyProbe());
    for (const search of searches) {
      const { rows } = await viewPage(slots, { ...everything, search }, hosts);
      const expected = [...texts].filter(([, text]) => holding(search, text)).map(([address]) => address);
      expect(
        rows.map(({ address }) => address),
        search,
      ).toEqual(expected);
    }
  });

  it('a pass over the matrix finds the reverse rows that look-ups find', () => {
    const matrix = new AddressTable(busyProbe(), 'matrix', scope);
    const reverses = matrix.all().map((slot) => matrix.reverse(slot));
    expect(matrix.all().map(matrix.reverser())).toEqual(reverses);
    expect(reverses.filter((slot) => slot !== NONE).length).toBeGreaterThan(10);
  });

  it('a search finds the conversations whose ends hold each word', async () => {
    const probe = busyProbe();
    const { texts, searches } = await hostsWithTexts(probe);
    const conversations = new Conversations(probe, scope);
    const pairs = await conversations.all();
    const ends = pairs.map(conversations.row).map(({ a, b }) => [a, b]);
    for (const search of searches) {
      const { rows } = await viewPage(pairs, { ...everything, search }, conversations);
      const expected = ends.filter(([a, b]) => holding(search, `${texts.get(a)} ${texts.get(b)}`));
      expect(
        rows.map(({ a, b }) => [a, b]),
        search,
      ).toEqual(expected);
    }
  });
});
