import { isIP } from 'node:net';
import type { Connection } from '../../analysis/connections/connection.ts';
import type { Connections } from '../../analysis/connections/table.ts';
import type { Finding } from '../../analysis/problems/finding.ts';
import type { Problems } from '../../analysis/problems/problems.ts';
import { Failure, Orientation, UNKNOWN, type Transaction } from '../../analysis/transactions/transaction.ts';
import { UserError } from '../../base/errors.ts';
import type { Signal, Unsubscribe } from '../../base/signal.ts';
import { printable } from '../../base/text/printable.ts';
import { equationOfSubject, isMac, type Metric, type Subject } from '../../base/text/watched.ts';
import { SECOND } from '../../base/time/clock.ts';
import type { Directory } from '../../decode/directory/directory.ts';
import { compileEquation, type Filter } from '../../equation/filter.ts';
import { isWithin, scopeOf, type Scope } from '../apm/scope.ts';
import type { GroupContext } from '../context.ts';
import { LAST_VLAN } from '../smon/statistics.ts';
import type { DataSource } from '../sources/data-source.ts';
import { RecentMean } from './recent-mean.ts';
import { SeenEnds } from './seen-ends.ts';

export interface MeterInputs {
  readonly context: GroupContext;
  readonly connections: Connections;
  readonly problems: Problems;
  readonly transactions: Signal<[transaction: Transaction]>;
}

export function checkSubject(subject: Subject, directory: Directory): void {
  const { kind, value } = subject;
  if (kind !== 'link' && value === '') throw new UserError(`Say which ${kind === 'vlan' ? 'VLAN' : kind} to watch.`);
  if (kind === 'host' && !isIP(value) && !isMac(value))
    throw new UserError(
      `“${printable(value)}” is no IP or MAC address. To watch a server by its name, choose “a site”.`,
    );
  if (kind === 'vlan' && !(/^[1-9]\d*$/.test(value) && Number(value) <= LAST_VLAN))
    throw new UserError(`A VLAN is a number from 1 to ${LAST_VLAN}, not “${printable(value)}”.`);
  if (kind === 'site' && /[\s/]/.test(value))
    throw new UserError(`A site is a name such as video.example.com, not “${printable(value)}”.`);
  compileEquation(equationOfSubject(subject) ?? '', directory);
}

function connectionTest({ kind, value }: Subject): ((connection: Connection) => boolean) | undefined {
  if (kind === 'program') return ({ program }) => program?.name === value;
  const [name, under] = [value.toLowerCase(), `.${value.toLowerCase()}`];
  return kind === 'site' ? ({ site }) => site !== undefined && (site === name || site.endsWith(under)) : undefined;
}

/** Counts one part of a data source's traffic, from now on. */
export class Meter {
  latestProblem: Finding | undefined;
  private problems = 0;
  private failures = 0;
  private readonly counts = { octets: 0, packets: 0 };
  private readonly waits: RecentMean;
  private readonly scope: Scope;
  /** Of the frames that counted. A meter of a whole link needs none. */
  private readonly ends: SeenEnds | undefined;
  private readonly stops: Unsubscribe[] = [];
  private catchUp: (() => void) | undefined;

  constructor(
    private readonly inputs: MeterInputs,
    readonly source: DataSource,
    readonly subject: Subject,
    seconds: number,
  ) {
    this.waits = new RecentMean(seconds);
    this.scope = scopeOf(source);
    this.ends = subject.kind === 'link' ? undefined : new SeenEnds();
    const test = connectionTest(subject);
    if (test) this.followConnections(test);
    else this.followFrames(compileEquation(equationOfSubject(subject) ?? '', inputs.context.directory));
    this.stops.push(inputs.transactions.listen((transaction) => this.judge(transaction)));
    if (subject.kind === 'link') this.followProblems();
  }

  /** A response time is in microseconds. */
  read(metric: Metric): number {
    if (metric === 'responseTime') return Math.min(Math.round(this.waits.at(this.second)), 2 ** 31 - 1);
    if (metric === 'failures') return this.failures;
    if (metric === 'problems') {
      this.inputs.problems.check();
      return this.problems;
    }
    this.catchUp?.();
    return metric === 'packets' ? this.counts.packets : this.counts.octets;
  }

  stop(): void {
    for (const stop of this.stops.splice(0)) stop();
  }

  private get second(): number {
    return Math.floor(this.inputs.context.clock.now / SECOND);
  }

  private followFrames(matches: Filter): void {
    const { source, counts, ends } = this;
    const { totals } = source;
    // A frame that the host's offloads merged counts as it has just done in the totals.
    let [packets, octets] = [totals.total('packets'), totals.total('octets')];
    const stop = source.watch((frame, flow) => {
      if (matches(frame, flow)) {
        counts.packets += totals.total('packets') - packets;
        counts.octets += totals.total('octets') - octets;
        ends?.add(frame);
      }
      packets = totals.total('packets');
      octets = totals.total('octets');
    });
    this.stops.push(stop);
  }

  /** A connection's site and program are found after its first frames, which are then counted late. */
  private followConnections(test: (connection: Connection) => boolean): void {
    const { connections } = this.inputs;
    const { counts, ends, scope } = this;
    const counted = new WeakMap<Connection, typeof counts>();
    for (const one of connections.live) counted.set(one, { octets: one.octets, packets: one.packets });
    const take = (connection: Connection): void => {
      if (!test(connection) || !isWithin(scope, { source: connection.source, vlan: connection.vlan || 1 })) return;
      const { octets, packets } = connection;
      const before = counted.get(connection);
      counts.octets += octets - (before?.octets ?? 0);
      counts.packets += packets - (before?.packets ?? 0);
      counted.set(connection, { octets, packets });
    };
    this.catchUp = () => connections.live.forEach(take);
    this.stops.push(
      connections.ended.listen(take),
      this.source.watch((frame, flow) => {
        if (flow.connection !== undefined && test(flow.connection as unknown as Connection)) ends?.add(frame);
      }),
    );
  }

  private followProblems(): void {
    const { problems, context } = this.inputs;
    // Those from before the meter are not new.
    if (context.clock.now > 0) problems.check();
    const stop = problems.found.listen((finding) => {
      if (finding.source !== this.source.link.name) return;
      this.problems++;
      this.latestProblem = finding;
    });
    this.stops.push(stop);
  }

  private judge(transaction: Transaction): void {
    if (transaction.orientation !== Orientation.transaction || !isWithin(this.scope, transaction)) return;
    if (this.ends?.has(transaction) === false) return;
    if (transaction.failure !== Failure.none) this.failures++;
    else if (transaction.responseDelay !== UNKNOWN) this.waits.add(this.second, transaction.responseDelay);
  }
}
