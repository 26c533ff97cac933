import { describe, expect, it, onTestFinished } from 'vitest';
import { localIndexOf } from '../support/apm-rows.ts';
import { httpExchange, inOrder, Script, tcpExchange } from '../support/exchanges.ts';
import { arpFrame, at, host, type TimedFrame } from '../support/frames.ts';
import { type RunningProbe, startProbe } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';

const [IP, HTTP, POP3] = ['any.ip', 'any.ip.tcp.http', 'any.ip.tcp.pop3'].map(localIndexOf);
/** SAP has no entry in the protocol directory, so the probe learns its port. */
const SAP_PORT = 3200;
const SAP = 2_000_000_000 + SAP_PORT;
const INTERVAL = 300;
const Aggregation = { flows: 1, clients: 2, servers: 3, applications: 4 };

async function started() {
  const probe = await startProbe();
  onTestFinished(() => probe.stop());
  return probe;
}

const setBoundaries = (probe: RunningProbe, app: number, boundaries: number[]) =>
  probe.set(...boundaries.flatMap((value, i) => [`apmAppDirResponsivenessBoundary${i + 1}.${app}.1`, 'u', value]));

const addReport = (probe: RunningProbe, control: number, aggregation: number) =>
  probe.set(
    ...[`apmReportControlDataSource.${control}`, 'o', 'ifIndex.1'],
    ...[`apmReportControlAggregationType.${control}`, 'i', aggregation],
    ...[`apmReportControlInterval.${control}`, 'u', INTERVAL],
    ...[`apmReportControlStatus.${control}`, 'i', 4],
  );

const untilTheReportEnds = (...lists: TimedFrame[][]) =>
  inOrder(...lists, at(INTERVAL + 1, arpFrame({ from: host(1), to: host(2) })));

/** The first report of a control row: each row's twelve columns, by the rest of its index. Verbs are left out. */
async function firstReport(probe: RunningProbe, control: number) {
  const rows: Record<string, number[]> = {};
  for (const [instance, value] of await probe.walk('apmReportTable')) {
    const [, owner, report, ...index] = instance.split('.').map(Number);
    if (owner === control && report === 1 && [HTTP, POP3, SAP].includes(index[0]))
      (rows[index.join('.')] ??= []).push(Number(value));
  }
  return rows;
}

describe.skipIf(!hasTools('snmpset', 'snmpbulkwalk'))('through net-snmp', () => {
  it("RFC 3729's nine transactions come out right in all four aggregations", async () => {
    const [jim, jane, joe, callCenter, hr, sales, mail, finance] = [1, 2, 3, 11, 12, 13, 14, 15];
    const between = (start: number, client: number, server: number, seconds: number) => ({
      start,
      seconds,
      client: host(client),
      server: host(server),
    });
    const email = (start: number, client: number, seconds: number) =>
      new Script(110, { client: host(client), server: host(mail) })
        .open(start)
        .server(start + 0.1, '+OK\r\n')
        .client(start + 1, 'RETR 1\r\n')
        .server(start + 1 + seconds, '+OK\r\nhello\r\n.\r\n').frames;

    const probe = await started();
    // A port gets its application, and so its boundaries, once a server has answered on it.
    await probe.feed(
      tcpExchange(SAP_PORT, 'ask', 'answer', { start: -2, seconds: 0.1 }).concat(
        at(0, arpFrame({ from: host(1), to: host(2) })),
      ),
    );
    for (const app of [HTTP, POP3, SAP])
      await setBoundaries(
        probe,
        app,
        [10, 20, 30, 40, 50, 60].map((seconds) => seconds * 1000),
      );
    for (const aggregation of Object.values(Aggregation)) await addReport(probe, 100 + aggregation, aggregation);
    await probe.feed(
      untilTheReportEnds(
        httpExchange({ ...between(10, jim, callCenter, 1), status: 503 }),
        httpExchange(between(20, jim, hr, 12)),
        httpExchange(between(30, jim, sales, 7)),
        httpExchange(between(40, jim, callCenter, 5)),
        email(50, jim, 12),
        httpExchange(between(60, jane, callCenter, 3)),
        tcpExchange(SAP_PORT, 'ask', 'answer', between(70, jane, finance, 19)),
        email(80, jane, 16),
        httpExchange(between(90, joe, hr, 18)),
      ),
    );

    /** As the RFC's tables have it: count, successes, then mean, minimum and maximum in seconds, and two buckets. */
    const table = (...rows: [app: number, client: number, server: number, ...figures: number[]][]) =>
      Object.fromEntries(
        rows.map(([app, client, server, count, successes, mean, min, max, b1, b2]) => [
          `${app}.1.${server ? `${IP}.4.10.0.0.${server}` : '0.0'}.${client && 10 * 2 ** 24 + client}`,
          [count, successes, mean * 1000, min * 1000, max * 1000, b1, b2, 0, 0, 0, 0, 0],
        ]),
      );
    expect(await firstReport(probe, 100 + Aggregation.flows)).toEqual(
      table(
        [HTTP, jim, callCenter, 2, 1, 5, 5, 5, 1, 0],
        [HTTP, jim, hr, 1, 1, 12, 12, 12, 0, 1],
        [HTTP, jim, sales, 1, 1, 7, 7, 7, 1, 0],
        [POP3, jim, mail, 1, 1, 12, 12, 12, 0, 1],
        [HTTP, jane, callCenter, 1, 1, 3, 3, 3, 1, 0],
        [SAP, jane, finance, 1, 1, 19, 19, 19, 0, 1],
        [POP3, jane, mail, 1, 1, 16, 16, 16, 0, 1],
        [HTTP, joe, hr, 1, 1, 18, 18, 18, 0, 1],
      ),
    );
    expect(await firstReport(probe, 100 + Aggregation.clients)).toEqual(
      table(
        [HTTP, jim, 0, 4, 3, 8, 5, 12, 2, 1],
        [POP3, jim, 0, 1, 1, 12, 12, 12, 0, 1],
        [HTTP, jane, 0, 1, 1, 3, 3, 3, 1, 0],
        [SAP, jane, 0, 1, 1, 19, 19, 19, 0, 1],
        [POP3, jane, 0, 1, 1, 16, 16, 16, 0, 1],
        [HTTP, joe, 0, 1, 1, 18, 18, 18, 0, 1],
      ),
    );
    expect(await firstReport(probe, 100 + Aggregation.servers)).toEqual(
      table(
        [HTTP, 0, callCenter, 3, 2, 4, 3, 5, 2, 0],
        [HTTP, 0, hr, 2, 2, 15, 12, 18, 0, 2],
        [HTTP, 0, sales, 1, 1, 7, 7, 7, 1, 0],
        [POP3, 0, mail, 2, 2, 14, 12, 16, 0, 2],
        [SAP, 0, finance, 1, 1, 19, 19, 19, 0, 1],
      ),
    );
    expect(await firstReport(probe, 100 + Aggregation.applications)).toEqual(
      table(
        [HTTP, 0, 0, 6, 5, 9, 3, 18, 3, 2],
        [POP3, 0, 0, 2, 2, 14, 12, 16, 0, 2],
        [SAP, 0, 0, 1, 1, 19, 19, 19, 0, 1],
      ),
    );
  });

  it("RFC 3729's twelve measurements fall into its seven buckets", async () => {
    const times = [377, 8645, 1300, 487, 1405, 775, 1115, 850, 945, 1054, 7745, 9380];
    const probe = await started();
    await setBoundaries(probe, HTTP, [500, 1000, 2000, 5000, 15_000, 60_000]);
    await addReport(probe, 100, Aggregation.applications);
    await probe.feed(untilTheReportEnds(...times.map((time, start) => httpExchange({ start, seconds: time / 1000 }))));
    expect(await firstReport(probe, 100)).toEqual({
      [`${HTTP}.1.0.0.0`]: [12, 12, 2840, 377, 9380, 2, 3, 4, 0, 3, 0, 0],
    });
  });

  it('a restart keeps boundaries and rows, but not those whose storage is volatile', async () => {
    const probe = await started();
    const Storage = { volatile: 2, nonVolatile: 3 };
    await setBoundaries(probe, HTTP, [1, 2, 3, 4, 5, 6]);
    for (const storage of Object.values(Storage)) {
      const exception = `${HTTP}.1.${storage}`;
      await probe.set(`apmExceptionStorageType.${exception}`, 'i', storage, `apmExceptionStatus.${exception}`, 'i', 4);
      await probe.set(`apmHttpFilterStorageType.${storage}`, 'i', storage, `apmHttpFilterRowStatus.${storage}`, 'i', 4);
    }
    const page = await probe.get(`apmHttpFilterAppLocalIndex.${Storage.nonVolatile}`);
    await probe.stop('SIGKILL');

    const again = await startProbe(undefined, probe.stateDir);
    onTestFinished(() => again.stop());
    expect(await again.get(`apmAppDirResponsivenessBoundary6.${HTTP}.1`)).toBe('6');
    expect([...(await again.walk('apmExceptionStatus')).keys()]).toEqual([`apmExceptionStatus.${HTTP}.1.3`]);
    expect([...(await again.walk('apmHttpFilterAppLocalIndex'))]).toEqual([['apmHttpFilterAppLocalIndex.3', page]]);
  });
});
