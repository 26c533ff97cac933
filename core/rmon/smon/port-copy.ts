import type { Oid } from '../../../mibs/module.ts';
import { RowStatus } from '../../../mibs/conventions.ts';
import { SMON_MIB } from '../../../mibs/smon-mib.ts';
import { LinkType } from '../../capture/packet.ts';
import type { Frame } from '../../decode/frame.ts';
import { ControlTable } from '../mib/control-table.ts';
import { SetError } from '../mib/set-error.ts';
import type { Transaction } from '../mib/writer.ts';
import type { Unsubscribe } from '../../base/signal.ts';
import type { DataSource } from '../sources/data-source.ts';
import type { Sources } from '../sources/sources.ts';
import type { Traffic } from '../sources/traffic.ts';
import type { GroupContext } from '../context.ts';
import { isCopyDestination, isCopySource } from './data-source-caps.ts';
import { LoopGuard, type Outlet } from './loop-guard.ts';
import { wireFrames } from './segments.ts';

const { portCopyTable } = SMON_MIB.tables;
const { portCopyDirection, portCopyStatus } = portCopyTable.columns;
const Direction = portCopyDirection.syntax.labels;
const Status = RowStatus.labels;

export const MAX_PORT_COPIES = 64;

/** Puts a frame on an interface. False if it had to be dropped. */
export type Send = (ifIndex: number, frame: Uint8Array) => boolean;

/** An active row. */
interface Copy {
  readonly from: DataSource;
  readonly to: DataSource;
  direction: number;
  frames: number;
  /** Frames that were not copied, as they were taken for copies. */
  withheld: number;
}

const isUp = ({ link }: DataSource): boolean => link.enabled && link.up;

const wants = ({ from, to, direction }: Copy, { source, vlanSource, outbound }: Traffic): boolean =>
  (from === source || from === vlanSource) &&
  to !== source &&
  isUp(to) &&
  direction !== (outbound ? Direction.copyRxOnly : Direction.copyTxOnly);

/** Whether copies lead from one ifIndex to another, in any number of steps. Each link is a row's index. */
function leadsTo(links: readonly Oid[], start: number, goal: number): boolean {
  const reached = new Set([start]);
  for (const ifIndex of reached) for (const [from, to] of links) if (from === ifIndex) reached.add(to);
  return reached.has(goal);
}

export class PortCopyGroup {
  /** Missing until the user allows port copy. */
  send: Send | undefined;
  readonly control: ControlTable<typeof portCopyTable, Copy>;
  private readonly sources: Sources;
  private readonly drops = new Map<number, number>();
  private readonly guard = new LoopGuard();
  /** By destination. */
  private copies: Copy[] = [];
  private watching: Unsubscribe[] = [];

  constructor(context: GroupContext) {
    this.sources = context.sources;
    this.control = new ControlTable<typeof portCopyTable, Copy>(context, {
      table: portCopyTable,
      maxRows: MAX_PORT_COPIES,
      unlocked: ['portCopyDirection'],
      create: (index) => void this.endsOf(index),
      permit: (index, draft, transaction) => {
        if (draft?.active && !this.control.row(...index)?.active) this.checkStart(index, transaction);
      },
      validate: (_settings, index) => void this.endsOf(index),
      start: ({ index, settings }) => {
        const [from, to] = this.endsOf(index);
        return { from, to, direction: settings.portCopyDirection, frames: 0, withheld: 0 };
      },
      change: ({ settings }, copy) => void (copy.direction = settings.portCopyDirection),
      columns: {
        portCopyDestDropEvents: ({ index }) => this.drops.get(index[1]) ?? 0,
        portCopyStatus: ({ index, active }) =>
          this.obstacle(index) ? Status.notReady : active ? Status.active : Status.notInService,
      },
    });
    this.control.changed.listen(() => this.rewatch());
    context.sources.monitoring.listen(() => this.rewatch());
  }

  /** Why a row can't copy now, if so. An active row carries on by itself once the obstacle is gone. */
  obstacle(index: Oid): string | undefined {
    if (!this.send) return 'port copy is not allowed: switch it on in the window, or use --allow-port-copy';
    const down = index.map((ifIndex) => this.sources.get(ifIndex)).find((source) => source && !isUp(source));
    return down && `${down.link.name} is down`;
  }

  countDrops(ifIndex: number, frames: number): void {
    this.drops.set(ifIndex, (this.drops.get(ifIndex) ?? 0) + frames);
  }

  private endsOf([source, destination]: Oid): [DataSource, DataSource] {
    const [from, to] = [this.sources.get(source), this.sources.get(destination)];
    if (!from || !isCopySource(from, this.sources)) {
      throw new SetError(
        'inconsistentName',
        `ifIndex ${source} is neither a captured Ethernet interface nor a VLAN on one`,
      );
    }
    if (!to || !isCopyDestination(to)) {
      throw new SetError('inconsistentName', `ifIndex ${destination} is not a captured Ethernet interface`);
    }
    return [from, to];
  }

  private checkStart(index: Oid, transaction: Transaction): void {
    const obstacle = this.obstacle(index);
    if (obstacle) throw new SetError('inconsistentValue', obstacle);
    if (leadsTo(this.linksAfter(transaction), index[1], index[0])) {
      const [from, to] = this.endsOf(index).map(({ link }) => link.name);
      throw new SetError('inconsistentValue', `a copy from ${from} to ${to} would make a loop`);
    }
  }

  /** The indexes of the rows that a SET would leave active. */
  private linksAfter({ changes }: Transaction): Oid[] {
    const statuses = changes.filter(({ object }) => object === portCopyStatus);
    const untouched = this.control
      .all()
      .filter(({ active, index }) => active && !statuses.some((change) => String(change.index) === String(index)));
    const started = statuses.filter(({ value }) => value === Status.active || value === Status.createAndGo);
    return [...untouched, ...started].map(({ index }) => index);
  }

  private rewatch(): void {
    for (const unwatch of this.watching) unwatch();
    this.guard.forgetLoops();
    this.copies = this.control.states().sort((a, b) => a.to.ifIndex - b.to.ifIndex);
    const watched = this.copies.length > 0 ? this.sources.captured() : [];
    this.watching = watched.map((source) => source.watch((frame, _flow, traffic) => this.copy(frame, traffic)));
  }

  private copy(frame: Frame, traffic: Traffic): void {
    const { packet } = frame;
    if (!this.send || frame.corrupt || packet.linkType !== LinkType.ethernet) return;
    // An interface and one of its VLANs may have the same destination, which still gets the frame once.
    const copies = this.copies.filter((copy) => wants(copy, traffic)).filter(({ to }, i, all) => to !== all[i - 1]?.to);
    if (copies.length === 0) return;
    if (packet.capturedLength < packet.originalLength)
      return copies.forEach(({ to }) => this.countDrops(to.ifIndex, 1));

    const captured = packet.seconds * 1000 + packet.nanoseconds / 1e6;
    const outlet: Outlet = {
      send: (bytes) => copies.filter((copy) => this.sendCopy(copy, bytes)).length,
      withhold: (frames) => copies.forEach((copy) => (copy.withheld += frames)),
    };
    for (const bytes of wireFrames(frame, traffic.source.link.mtu)) {
      this.guard.pass(bytes, traffic.source.ifIndex, captured, outlet);
    }
  }

  private sendCopy(copy: Copy, bytes: Uint8Array): boolean {
    // The guard may have held the frame while the row was stopped.
    if (!this.send || !this.copies.includes(copy)) return false;
    const isSent = this.send(copy.to.ifIndex, bytes);
    if (isSent) copy.frames += 1;
    else this.countDrops(copy.to.ifIndex, 1);
    return isSent;
  }
}
