import { onTestFinished } from 'vitest';
import { displayValue } from '../../core/rmon/mib/display.ts';
import { entriesOf } from '../../core/rmon/mib/rows.ts';
import { SetError } from '../../core/rmon/mib/set-error.ts';
import type { Notification } from '../../core/rmon/mib/notification.ts';
import type { Reading } from '../../core/rmon/mib/values.ts';
import { Probe, type ProbeOptions } from '../../core/probe/probe.ts';
import { IF_INDEX } from '../../core/rmon/sources/data-source.ts';
import { virtualLink } from '../../core/rmon/sources/link.ts';
import { SECOND } from '../../core/base/time/clock.ts';
import { DEFAULT_START, packets, type Frames, type PcapOptions } from './frames.ts';

export const IF_INDEX_1 = [...IF_INDEX, 1];

type Index = number | string | readonly number[];
const toIndex = (index: Index) => (typeof index === 'object' ? index : String(index).split('.').map(Number));

/** A probe in this process, with one file as its source. Instances go by name, as in `etherStatsPkts.1`. */
export function testProbe(options: ProbeOptions = {}) {
  const probe = new Probe(options);
  onTestFinished(() => probe.close());
  const source = probe.sources.add(1, options.live ? 'live' : 'file', virtualLink('test', 'test'));
  const sink = probe.sources.sinkFor(source);
  const notifications: Notification[] = [];
  probe.notifications.listen((notification) => notifications.push(notification));

  const objectNamed = (name: string) => {
    const served = probe.registry.objectNamed(name);
    if (!served) throw new Error(`${name} is not served`);
    return served;
  };
  const oid = (instance: string) => {
    const [name, ...index] = instance.split('.');
    return [...objectNamed(name).object.oid, ...index.map(Number)];
  };
  const set = (index: Index, values: Record<string, Reading | undefined>) =>
    probe.registry.set(probe.registry.assignments(toIndex(index), values));

  return {
    probe,
    source,
    sink,
    notifications,
    oid,
    set,
    feed: (frames: Frames, pcap?: PcapOptions) => packets(frames, pcap).forEach(sink),
    /** Moves the clock to so many seconds after the start of generated frames. */
    advanceTo(seconds: number) {
      if (!probe.clock.started) probe.clock.start(DEFAULT_START * SECOND);
      probe.clock.advance((DEFAULT_START + seconds) * SECOND - probe.clock.origin);
    },
    get(instance: string) {
      const found = probe.registry.get(oid(instance));
      if (typeof found === 'string') return undefined;
      return displayValue(objectNamed(instance.split('.')[0]).object, found.value);
    },
    /** A column's values by dotted index, in order. */
    walk(column: string) {
      probe.registry.refreshing.emit();
      const { object, rows, read } = objectNamed(column);
      const values = new Map<string, number | string>();
      for (const { index, row } of entriesOf(rows)) {
        const reading = read(row, index);
        if (reading !== undefined) values.set(index.join('.'), displayValue(object, reading));
      }
      return values;
    },
    /** The error status with which a SET is refused, or undefined if it is not. */
    refusal(index: Index, values: Record<string, Reading | undefined>) {
      try {
        set(index, values);
        return undefined;
      } catch (error) {
        if (error instanceof SetError) return error.status;
        throw error;
      }
    },
    /** The local index of a protocol, by its path such as `any.ip.tcp.http`. */
    localIndex(path: string) {
      const protocol = probe.directory.all().find((other) => other.path === path);
      if (!protocol) throw new Error(`the directory has no ${path}`);
      return protocol.localIndex;
    },
    /** Frames by protocol path, as protocolDistStatsTable has them. */
    protocols() {
      const counts = [...this.walk('protocolDistStatsPkts')];
      return Object.fromEntries(
        counts.map(([index, count]) => [probe.directory.withLocalIndex(Number(index.split('.')[1]))!.path, count]),
      );
    },
  };
}

export type TestProbe = ReturnType<typeof testProbe>;
