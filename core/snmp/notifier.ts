import { setMaxListeners } from 'node:events';
import { messageOf } from '../base/errors.ts';
import type { TrapDestination } from '../rmon/rmon2/trap-destinations.ts';
import { Signal } from '../base/signal.ts';
import type { Counters } from './objects.ts';
import { deliver, type Destination, fitsV1, type Raised } from './delivery.ts';
import { formatEndpoint } from './endpoint.ts';
import type { Engine } from './engine.ts';

/** For each kind of notification, so that a storm of alarms can't hide a link going down. */
const BURST = 100;
const PER_SECOND = 10;
/** Informs that wait for their answer, each with a socket. */
const MAX_PENDING_PER_ADDRESS = BURST;
const MAX_PENDING = 512;

interface Bucket {
  tokens: number;
  at: number;
  warned?: boolean;
}

export interface DeliveryRecord {
  sent: number;
  failed: number;
  /** Why the latest one failed, if it did. */
  problem?: string;
}

/**
 * Targets get everything, and an event's community replaces theirs (RFC 2819). A row of trapDestTable gets the events
 * of its own community (RFC 4502), and all that name no community.
 */
export function route(
  raised: Raised,
  targets: readonly Destination[],
  rows: readonly TrapDestination[],
): Destination[] {
  const named = raised.community && Buffer.from(raised.community);
  const destinations: Destination[] = [
    ...targets.map((target) => {
      const { security } = target;
      return named && security.version !== 'v3' ? { ...target, security: { ...security, community: named } } : target;
    }),
    ...rows
      .filter(({ community }) => named?.equals(community) ?? true)
      .map(({ endpoint, community }) => ({ endpoint, type: 'trap', security: { version: 'v2c', community } }) as const),
  ];
  const keyOf = ({ endpoint, type, security }: Destination): string =>
    [
      formatEndpoint(endpoint),
      type,
      security.version,
      'user' in security ? security.user.name : security.community,
    ].join(' ');
  const distinct = new Map(destinations.map((destination) => [keyOf(destination), destination]));
  return [...distinct.values()].filter(({ security }) => security.version !== 'v1' || fitsV1(raised));
}

/** Sends notifications within a rate limit, and keeps score. */
export class Notifier {
  /** Notifications that were over the rate limit. */
  suppressed = 0;
  /** An address has begun to fail, or a kind of notification has first hit the limit. */
  readonly troubled = new Signal<[message: string]>();
  private readonly records = new Map<string, DeliveryRecord & { pending: number }>();
  private readonly buckets = new Map<string, Bucket>();
  private readonly stopping = new AbortController();
  private pending = 0;

  constructor(
    private readonly engine: Engine,
    private readonly counters: Counters,
  ) {
    setMaxListeners(MAX_PENDING, this.stopping.signal);
  }

  recordOf(address: string): DeliveryRecord {
    const { sent = 0, failed = 0, problem } = this.records.get(address) ?? {};
    return { sent, failed, problem };
  }

  /** True, and counted, if a notification of this kind would be over the limit. Cheap, as events can fire per frame. */
  holdsBack(kind: string): boolean {
    const bucket = this.bucketOf(kind);
    if (bucket.tokens >= 1) return false;
    this.suppressed++;
    if (!bucket.warned) this.troubled.emit(`Too many ${kind} notifications: only ${PER_SECOND} a second are sent.`);
    bucket.warned = true;
    return true;
  }

  /** For a notification that was not held back. Failures go into the records. */
  send(raised: Raised, destinations: readonly Destination[]): void {
    if (destinations.length > 0) this.bucketOf(raised.type.name).tokens--;
    for (const destination of destinations) void this.sendTo(raised, destination);
  }

  close(): void {
    this.stopping.abort();
  }

  private bucketOf(kind: string): Bucket {
    const now = performance.now();
    const bucket = this.buckets.get(kind) ?? { tokens: BURST, at: now };
    this.buckets.set(kind, bucket);
    bucket.tokens = Math.min(BURST, bucket.tokens + ((now - bucket.at) / 1000) * PER_SECOND);
    bucket.at = now;
    return bucket;
  }

  private async sendTo(raised: Raised, destination: Destination): Promise<void> {
    const address = formatEndpoint(destination.endpoint);
    const record = this.records.get(address) ?? { sent: 0, failed: 0, pending: 0 };
    // Managers can name new addresses without end. The one that was used longest ago makes room.
    this.records.delete(address);
    this.records.set(address, record);
    if (this.records.size > MAX_PENDING) this.records.delete(this.records.keys().next().value!);
    record.pending++;
    this.pending++;
    try {
      if (record.pending > MAX_PENDING_PER_ADDRESS || this.pending > MAX_PENDING) {
        throw new Error('too many are still on their way');
      }
      await deliver(raised, destination, this.engine, this.stopping.signal);
      this.counters.add('snmpOutPkts');
      this.counters.add('snmpOutTraps');
      record.sent++;
      record.problem = undefined;
    } catch (error) {
      const fresh = record.problem === undefined && !this.stopping.signal.aborted;
      record.failed++;
      record.problem = messageOf(error);
      if (fresh) this.troubled.emit(`A notification to ${address} failed: ${record.problem}.`);
    } finally {
      record.pending--;
      this.pending--;
    }
  }
}
