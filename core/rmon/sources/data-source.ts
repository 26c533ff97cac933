import { IF_MIB } from '../../../mibs/if-mib.ts';
import type { Oid } from '../../../mibs/module.ts';
import { LinkType } from '../../capture/packet.ts';
import type { Flow } from '../../decode/flows/flow.ts';
import type { Frame } from '../../decode/frame.ts';
import type { Signal, Unsubscribe } from '../../base/signal.ts';
import { Counts } from './counts.ts';
import type { Link } from './link.ts';
import { OwnAddresses } from './own-addresses.ts';
import { Timeline } from './timeline.ts';
import type { Traffic } from './traffic.ts';

export const IF_INDEX: Oid = IF_MIB.tables.ifTable.columns.ifIndex.oid;
const MAX_GAPS = 256;

export type SourceKind = 'file' | 'live' | 'vlan';

/** Sees each frame. `traffic` is the run that it has just been added to, and tells its direction and whether it is bad. */
export type Watcher = (frame: Frame, flow: Flow, traffic: Traffic) => void;

interface Collector {
  readonly count: (traffic: Traffic) => void;
  /** The table that it counts in, if that evicts rows. */
  readonly table?: { readonly limit: number; warm(lookUps: number): void };
}

/** A time on the probe's clock in which nothing could be captured. It lasts until `Infinity` while it goes on. */
interface Gap {
  readonly from: number;
  to: number;
}

/** What all the data sources of a probe share. */
interface Siblings {
  readonly linkChanged: Signal<[source: DataSource, before: Link]>;
  now(): number;
  settle(): void;
  refit(): void;
}

/** A row of ifTable: a file, one of the host's interfaces, or a VLAN. */
export class DataSource {
  readonly totals = new Counts();
  timeline = new Timeline(this.totals);
  watchers: readonly Watcher[] = [];
  collectors: readonly Collector[] = [];
  /** Collections may run on it: it is, or has been, captured. */
  monitored = false;
  /** Frames come with their FCS or with error flags, so that a count of zero errors means something. */
  showsErrors = false;
  /** A TCP frame above the MTU counts as the segments that it stands for. */
  splitsOffloads = false;
  /** The system doesn't tell which way its frames went, so their source addresses decide. */
  guessesDirection = false;
  /** Of the latest frames. */
  linkType: number = LinkType.ethernet;
  gaps: Gap[] = [];
  own: OwnAddresses | undefined;
  private currentLink: Link;

  constructor(
    private readonly sources: Siblings,
    readonly ifIndex: number,
    readonly kind: SourceKind,
    link: Link,
  ) {
    this.link = this.currentLink = link;
  }

  /** As a DataSource column names it. */
  get oid(): Oid {
    return [...IF_INDEX, this.ifIndex];
  }

  get link(): Link {
    return this.currentLink;
  }

  set link(link: Link) {
    const before = this.currentLink;
    this.currentLink = link;
    if (this.kind === 'live') this.own = new OwnAddresses(link);
    if (before !== link) this.sources.linkChanged.emit(this, before);
  }

  /** Counts traffic from now on. It arrives in batches, and all of it before any read through the registry. */
  collect(count: Collector['count'], table?: Collector['table']): Unsubscribe {
    const collector = { count, table };
    this.setCollectors([...this.collectors, collector]);
    return () => this.setCollectors(this.collectors.filter((other) => other !== collector));
  }

  watch(watcher: Watcher): Unsubscribe {
    this.watchers = [...this.watchers, watcher];
    return () => {
      this.watchers = this.watchers.filter((other) => other !== watcher);
    };
  }

  deliver(traffic: Traffic): void {
    for (let i = 0; i < this.collectors.length; i++) this.collectors[i].count(traffic);
  }

  /** Capture has stopped, for whatever reason. */
  interrupt(): void {
    if (this.gaps.at(-1)?.to !== Infinity) this.addGap(this.sources.now(), Infinity);
  }

  resume(): void {
    const gap = this.gaps.at(-1);
    if (gap?.to === Infinity) gap.to = this.sources.now();
  }

  addGap(from: number, to: number): void {
    if (this.gaps.at(-1)?.to !== Infinity) this.gaps = [...this.gaps.slice(1 - MAX_GAPS), { from, to }];
  }

  /** Whether capture was down at any moment between two times on the probe's clock. */
  wasInterrupted(from: number, to: number): boolean {
    return this.gaps.some((gap) => gap.from < to && gap.to > from);
  }

  /** Forgets what the groups of a probe that is restarting had attached. */
  reset(): void {
    this.watchers = [];
    this.setCollectors([]);
    this.timeline = new Timeline(this.totals);
    this.gaps = this.gaps.at(-1)?.to === Infinity ? [{ from: 0, to: Infinity }] : [];
  }

  private setCollectors(collectors: readonly Collector[]): void {
    this.sources.settle();
    this.collectors = collectors;
    this.sources.refit();
  }
}
