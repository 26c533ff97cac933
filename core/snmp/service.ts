import { SNMPV2_MIB } from '../../mibs/snmpv2-mib.ts';
import { messageOf } from '../base/errors.ts';
import type { Notification } from '../rmon/mib/notification.ts';
import type { Registry } from '../rmon/mib/registry.ts';
import type { TrapDestinations } from '../rmon/rmon2/trap-destinations.ts';
import type { Clock } from '../base/time/clock.ts';
import { Signal, type Unsubscribe } from '../base/signal.ts';
import { Agent } from './agent.ts';
import type { Destination } from './delivery.ts';
import { type Endpoint, parseEndpoint } from './endpoint.ts';
import type { Engine } from './engine.ts';
import { loadLibrary } from './library.ts';
import { Listener } from './listener.ts';
import { RecentManagers } from './managers.ts';
import { Notifier, route } from './notifier.ts';
import { Counters, serveEngine } from './objects.ts';
import { AGENT_PORT, type Credentials, type Target, TRAP_PORT } from './settings.ts';
import { securityOf } from './targets.ts';

const FAULT_REPORT_INTERVAL_MS = 10_000;

/** What the service needs of a probe. Its registry and groups are new after each restart. */
interface ServedProbe {
  readonly registry: Registry;
  readonly clock: Clock;
  readonly groups: { readonly trapDestinations: TrapDestinations };
  readonly notifications: Signal<[notification: Notification]>;
  readonly restarted: Signal<[kind: 'cold' | 'warm']>;
}

/** One SNMP entity: an agent and a sender of notifications, for one probe at a time. */
export class SnmpService {
  readonly managers = new RecentManagers();
  readonly notifier: Notifier;
  readonly troubled = new Signal<[message: string]>();
  private readonly counters = new Counters();
  private readonly agent: Agent;
  private following: Unsubscribe[] = [];
  private listener: Listener | undefined;
  private targets: readonly Destination[] = [];
  private lastFault = -Infinity;

  constructor(
    readonly engine: Engine,
    private probe: ServedProbe,
  ) {
    this.agent = new Agent(engine, this.counters, () => this.probe.registry);
    this.notifier = new Notifier(engine, this.counters);
    this.notifier.troubled.listen((message) => this.troubled.emit(message));
    this.agent.failed.listen((fault) => this.reportFault(fault));
    this.agent.visited.listen((visit) => {
      this.managers.note(visit);
      if (visit.outcome === 'stranger' && this.probe.groups.trapDestinations.authenticationTraps) {
        this.notify({ type: SNMPV2_MIB.notifications.authenticationFailure, varbinds: [] });
      }
    });
    this.serve(probe);
  }

  get endpoints(): Endpoint[] {
    return this.listener?.endpoints ?? [];
  }

  serve(probe: ServedProbe): void {
    this.stopFollowing();
    this.probe = probe;
    this.following = [
      probe.notifications.listen((notification) => this.notify(notification)),
      // A moment later, the saved rows of trapDestTable are back.
      probe.restarted.listen((kind) => queueMicrotask(() => this.announceStart(kind))),
    ];
  }

  addOwnObjects(registry: Registry): void {
    this.counters.serve(registry);
    serveEngine(registry, this.engine);
  }

  announceStart(kind: 'cold' | 'warm'): void {
    this.notify({ type: SNMPV2_MIB.notifications[`${kind}Start`], varbinds: [] });
  }

  async configure(credentials: Credentials, targets: readonly Target[]): Promise<void> {
    if (credentials.users.length > 0 || targets.some(({ type }) => type === 'inform')) await loadLibrary();
    this.agent.credentials = credentials;
    this.targets = targets.flatMap((target) => {
      const security = securityOf(target, credentials);
      return security ? { endpoint: parseEndpoint(target.address, TRAP_PORT)!, type: target.type, security } : [];
    });
  }

  /** Answers on these addresses and no others. After a failure it answers on none. */
  async listen(addresses: readonly string[]): Promise<void> {
    await this.listener?.close();
    this.listener = undefined;
    if (addresses.length === 0) return;
    const endpoints = addresses.map((address) => parseEndpoint(address, AGENT_PORT)!);
    this.listener = await Listener.open(endpoints, this.agent);
  }

  async close(): Promise<void> {
    this.stopFollowing();
    this.notifier.close();
    await this.listen([]);
  }

  private notify(notification: Notification): void {
    if (this.notifier.holdsBack(notification.type.name)) return;
    const raised = { ...notification, ticks: this.probe.clock.ticks };
    // Managers' own destinations count only while managers can reach the probe to remove them.
    const rows = this.listener ? this.probe.groups.trapDestinations.active() : [];
    this.notifier.send(raised, route(raised, this.targets, rows));
  }

  private stopFollowing(): void {
    for (const stop of this.following.splice(0)) stop();
  }

  private reportFault(fault: unknown): void {
    if (performance.now() - this.lastFault < FAULT_REPORT_INTERVAL_MS) return;
    this.lastFault = performance.now();
    this.troubled.emit(`An SNMP request failed: ${messageOf(fault)}`);
  }
}
