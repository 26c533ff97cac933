import { APMMON_MIB } from '../../../mibs/apmmon-mib.ts';
import type { Rows } from '../mib/rows.ts';
import { clamp, TWO_TO_32 } from '../mib/values.ts';
import type { Service } from '../../analysis/transactions/service.ts';
import { Failure, Orientation, type Transaction, UNKNOWN } from '../../analysis/transactions/transaction.ts';
import { serverOctets } from '../apm/addresses.ts';
import { type AppDirectory, appOf } from '../apm/app-directory.ts';
import type { Observer } from '../apm/measurement.ts';
import { isWithin } from '../apm/scope.ts';
import type { GroupContext } from '../context.ts';
import { counter, type KeyedRow } from '../patterns/keyed-rows.ts';
import { studyControl, type Study, type StudyEntry } from './control.ts';
import { MetricIndex } from './metrics.ts';
import { Servers } from './servers.ts';
import { Statistic, statisticColumns } from './statistics.ts';
import { Switches } from './switches.ts';

const { perfTable, perfServerSummaryTable, perfClientSummaryTable } = APMMON_MIB.tables;

/** The performance metric studies of draft-dietz-apmmon-mib-00. Returns where the tracker's findings go. */
export function studyGroups(context: GroupContext, apps: AppDirectory): Observer {
  const { registry } = context;
  const switches = new Switches(context, apps);
  const servers = new Servers(context, apps);
  const control = studyControl(context, apps);
  let studies: readonly Study[] = [];
  control.changed.listen(() => (studies = control.states()));

  const finished = (which: 'pairs' | 'servers' | 'clients'): Rows<KeyedRow> =>
    control.data(({ report }) => report.entries.at(0)?.[which]);
  registry.table(perfTable, finished('pairs'), statisticColumns('perf'));
  registry.table(perfServerSummaryTable, finished('servers'), {
    perfServerSummaryTotalClients: counter(Statistic.peers),
    ...statisticColumns('perfServerSummary'),
  });
  registry.table(perfClientSummaryTable, finished('clients'), {
    perfClientSummaryTotalServers: counter(Statistic.peers),
    ...statisticColumns('perfClientSummary'),
  });

  function purge(isDoomed: (entry: StudyEntry) => boolean, server?: readonly number[]): void {
    for (const { entries, current, report } of studies) {
      if (!entries.some(isDoomed)) continue;
      for (const results of [current, ...report.entries])
        results.remove((number) => isDoomed(entries[number - 1]), server);
    }
  }
  switches.switchedOff.listen((metric, protocol) =>
    purge((entry) => entry.metric === metric && (protocol === undefined || entry.protocol === protocol)),
  );
  switches.discoveryOff.listen((protocol) => servers.remove(protocol, false));
  servers.withdrawn.listen((protocol, address) => purge((entry) => entry.protocol === protocol, address));

  function record(service: Service | undefined, metric: number, transaction: Transaction, value: number): void {
    const protocol = service && appOf(service).protocol?.localIndex;
    if (protocol === undefined || !switches.computes(protocol, metric)) return;
    // A host that has never answered may be no server at all.
    const discover = switches.discovers(protocol, metric) && transaction.failure === Failure.none;
    if (!servers.admits(protocol, serverOctets(transaction), discover)) return;
    const x = clamp(Math.round(value), 0, TWO_TO_32 - 1);
    for (const { scope, entries, report, current } of studies) {
      if (report.duration === 0 || !isWithin(scope, transaction)) continue;
      for (let i = 0; i < entries.length; i++) {
        if (entries[i].metric === metric && entries[i].protocol === protocol) current.add(i + 1, transaction, x);
      }
    }
  }

  function sample(metric: number, transaction: Transaction, value: number): void {
    if (switches.areAllOff) return;
    record(transaction.service, metric, transaction, value);
    record(transaction.verb, metric, transaction, value);
  }

  return {
    connected: (handshake) => sample(MetricIndex.setupTime, handshake, handshake.duration),
    jitter: (stream, jitter) => sample(MetricIndex.jitter, stream, jitter),
    finished(transaction) {
      if (switches.areAllOff || transaction.orientation === Orientation.streaming) return;
      sample(MetricIndex.retransmissions, transaction, transaction.retransmissions);
      if (transaction.failure !== Failure.none || transaction.orientation === 0) return;
      sample(MetricIndex.transactionTime, transaction, transaction.duration);
      if (transaction.responseDelay !== UNKNOWN)
        sample(MetricIndex.responseTime, transaction, transaction.responseDelay);
      const { serverTime, clientTime, duration } = transaction;
      if (serverTime === UNKNOWN) return;
      sample(MetricIndex.serverTime, transaction, serverTime);
      sample(MetricIndex.networkTime, transaction, duration - serverTime - clientTime);
      sample(MetricIndex.clientTime, transaction, clientTime);
    },
  };
}
