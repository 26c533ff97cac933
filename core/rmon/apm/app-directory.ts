import type { Directory } from '../../decode/directory/directory.ts';
import { Base } from '../../decode/directory/lower-layers.ts';
import type { Protocol } from '../../decode/directory/protocol.ts';
import type { Stack } from '../../decode/directory/stack.ts';
import { EtherType, IpProtocol } from '../../decode/frame.ts';
import { Signal } from '../../base/signal.ts';
import { Method, NO_SERVICE, type Service } from '../../analysis/transactions/service.ts';
import { type Transaction, UNKNOWN } from '../../analysis/transactions/transaction.ts';
import { App, type Measure } from './app.ts';
import { methodOf, verbKey } from './methods.ts';

/** AppLocalIndex values that no protocol has. A learned application's holds its port, so it is the same in every run. */
export const FirstAppIndex = { learnedIpv4: 2_000_000_000, learnedIpv6: 2_000_100_000, page: 2_100_000_000 } as const;
const MAX_LEARNED = 256;

/** Every application that can be measured. Those of the protocol directory are made when first needed. */
export class AppDirectory {
  /** Grows with every change to what apmAppDirID stands for. */
  revision = 0;
  /** The measure's rows must go from every table. */
  readonly withdrawn = new Signal<[measure: Measure]>();
  readonly removed = new Signal<[app: App]>();
  private learned = 0;
  private readonly byIndex = new Map<number, App>();
  private byStack: (Service | undefined)[] = [];
  private listed: App[] | undefined;

  constructor(private readonly directory: Directory) {
    directory.changed.listen((protocol) => {
      this.byStack = [];
      this.changed();
      const app = this.byIndex.get(protocol.localIndex);
      if (app && directory.withLocalIndex(app.index) !== app.protocol) this.remove(app);
    });
  }

  /** What the frames of a flow count under. */
  serviceOf(stack: Stack): Service {
    return (stack.id < this.byStack.length ? this.byStack[stack.id] : undefined) ?? this.learnStack(stack);
  }

  /** The protocolDirLocalIndex of IPv4 or IPv6. */
  networkIndex(ipVersion: number): number {
    return this.network(ipVersion)?.localIndex ?? 0;
  }

  withIndex(index: number): App | undefined {
    const protocol = this.directory.withLocalIndex(index);
    if (protocol) this.ofProtocol(protocol.level === 'verb' ? protocol.parent : protocol);
    return this.byIndex.get(index);
  }

  measure(index: number, orientation: number): Measure | undefined {
    return this.withIndex(index)?.measure(orientation);
  }

  /** In the order of their indexes. */
  all(): readonly App[] {
    if (this.listed) return this.listed;
    for (const protocol of this.directory.all()) this.ofProtocol(protocol);
    return (this.listed = [...this.byIndex.values()].sort((a, b) => a.index - b.index));
  }

  /** Gives a port that the protocol directory lacks an application of its own, once a server has answered on it. */
  refine(transaction: Transaction, generic: App): App {
    const index =
      (transaction.ipVersion === 4 ? FirstAppIndex.learnedIpv4 : FirstAppIndex.learnedIpv6) + transaction.serverPort;
    const answered = transaction.answeredAt !== UNKNOWN || transaction.isLarge;
    return this.byIndex.get(index) ?? (answered ? this.learn(index) : undefined) ?? generic;
  }

  /** Makes the learned application that has this index, as when saved settings name it. */
  learn(index: number): App | undefined {
    const ipVersion = index < FirstAppIndex.learnedIpv6 ? 4 : 6;
    const port = index - (ipVersion === 4 ? FirstAppIndex.learnedIpv4 : FirstAppIndex.learnedIpv6);
    if (port < 0 || port > 0xffff || this.learned === MAX_LEARNED || this.byIndex.has(index)) return undefined;
    const protocol = this.network(ipVersion)?.child(IpProtocol.tcp);
    const spec = { index, protocol, name: `tcp/${port}`, method: Method.dialogue };
    this.learned++;
    return this.add(new App({ ...spec, kind: 'learned' }));
  }

  add(app: App): App {
    this.byIndex.set(app.index, app);
    this.changed();
    return app;
  }

  remove(app: App): void {
    this.byIndex.delete(app.index);
    this.changed();
    for (const measure of app.measures) this.withdraw(measure);
    this.removed.emit(app);
  }

  withdraw(measure: Measure): void {
    measure.on = false;
    this.withdrawn.emit(measure);
  }

  private changed(): void {
    this.revision++;
    this.listed = undefined;
  }

  private network(ipVersion: number): Protocol | undefined {
    return this.directory.at([Base.anyTyped, ipVersion === 4 ? EtherType.ipv4 : EtherType.ipv6]);
  }

  private learnStack(stack: Stack): Service {
    const service = this.ofProtocol(stack.application ?? stack.transport) ?? NO_SERVICE;
    while (this.byStack.length <= stack.id) this.byStack.push(undefined);
    return (this.byStack[stack.id] = service);
  }

  private ofProtocol(protocol: Protocol | undefined): App | undefined {
    const method = protocol ? methodOf(protocol) : Method.none;
    if (!protocol || method === Method.none) return undefined;
    const known = this.byIndex.get(protocol.localIndex);
    if (known) return known;
    const { definition } = protocol;
    const common = { method, definition };
    const app = new App({ ...common, index: protocol.localIndex, kind: 'protocol', name: protocol.name, protocol });
    this.byIndex.set(app.index, app);
    for (const child of protocol.level === 'application' ? protocol.children : []) {
      const key = definition && verbKey(definition, child);
      if (key === undefined) continue;
      const name = `${protocol.name} ${method === Method.exchange ? child.name : child.name.toUpperCase()}`;
      const verb = new App({ ...common, index: child.localIndex, kind: 'verb', name, protocol: child });
      app.verbs.set(key, verb);
      this.byIndex.set(verb.index, verb);
    }
    return app;
  }
}

/** Every service that the tracker is given is one of the directory's applications. */
export const appOf = (service: Service): App => service as App;

/** Puts the measures that a transaction counts in, its application's, its verb's and its URL filters', into `into`. */
export function measuresOf(transaction: Transaction, into: Measure[]): number {
  let count = collect(transaction, transaction.service, into, 0);
  if (transaction.verb !== undefined) count = collect(transaction, transaction.verb, into, count);
  for (let i = 0; i < transaction.pages.length; i++)
    count = collect(transaction, transaction.pages[i].service, into, count);
  return count;
}

function collect(transaction: Transaction, service: Service, into: Measure[], count: number): number {
  const { measures } = appOf(service);
  for (let i = 0; i < measures.length; i++) {
    const measure = measures[i];
    const counts = measure.on && transaction.endedAt > measure.since && transaction.hasOrientation(measure.orientation);
    if (counts) into[count++] = measure;
  }
  return count;
}
