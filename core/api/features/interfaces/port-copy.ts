import { z } from 'zod';
import { SMON_MIB } from '../../../../mibs/smon-mib.ts';
import { UserError } from '../../../base/errors.ts';
import { carriesEthernet } from '../../../rmon/smon/data-source-caps.ts';
import { MAX_PORT_COPIES } from '../../../rmon/smon/port-copy.ts';
import { labelOf } from '../../../rmon/mib/values.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import { setValues } from '../tables/edit.ts';
import { numberAt } from '../traffic/collections.ts';
import { nameOfSource } from './list.ts';

const { portCopyDirection } = SMON_MIB.tables.portCopyTable.columns;
const ifIndexes = z.array(z.int().min(1)).min(1).max(MAX_PORT_COPIES);

export const portCopyDraft = {
  from: ifIndexes,
  to: ifIndexes,
  direction: z.enum(['copyRxOnly', 'copyTxOnly', 'copyBoth']),
};

export interface Port {
  readonly ifIndex: number;
  readonly name: string;
  /** A VLAN can only be copied from. */
  readonly isVlan: boolean;
}

export interface PortCopy {
  readonly from: Port;
  readonly to: Port;
  readonly direction: string;
  /** It copies one direction, which the system doesn't tell. */
  readonly guessesDirection: boolean;
  /** Why it isn't copying, if so. */
  readonly obstacle: string | undefined;
  readonly frames: number;
  readonly withheld: number;
  readonly drops: number;
}

interface PortCopies {
  readonly allowed: boolean;
  readonly ports: readonly Port[];
  readonly copies: readonly PortCopy[];
}

export function portCopiesOf({ workspace, portCopy: consent, live }: Application): PortCopies {
  const { registry, sources, groups } = workspace.live.probe;
  const { portCopy } = groups.smon;
  const idle = live.interfaces().filter(({ state }) => state !== 'capturing');
  const portAt = (ifIndex: number): Port => {
    const source = sources.get(ifIndex);
    return { ifIndex, name: source ? nameOfSource(source) : `ifIndex ${ifIndex}`, isVlan: source?.kind === 'vlan' };
  };
  const copies = portCopy.control.all().map(({ index, settings, state }) => {
    const stopped = idle.find(({ ifIndex }) => index.includes(ifIndex));
    const feeders = sources.captured().filter(({ ifIndex }) => ifIndex === index[0] || portAt(index[0]).isVlan);
    const isOneWay = settings.portCopyDirection !== portCopyDirection.syntax.labels.copyBoth;
    return {
      from: portAt(index[0]),
      to: portAt(index[1]),
      direction: labelOf(portCopyDirection.syntax, settings.portCopyDirection) ?? '',
      guessesDirection: isOneWay && feeders.some(({ guessesDirection }) => guessesDirection),
      obstacle:
        portCopy.obstacle(index) ?? (state ? stopped && `${stopped.name} is not being captured` : 'not in service'),
      frames: state?.frames ?? 0,
      withheld: state?.withheld ?? 0,
      drops: numberAt(registry, 'portCopyDestDropEvents', index),
    };
  });
  const usable = sources
    .all()
    .filter((source) => source.link.up && (source.kind === 'vlan' || carriesEthernet(source)));
  return { allowed: consent.allowed, ports: usable.map(({ ifIndex }) => portAt(ifIndex)), copies };
}

/** A row for each pair, all in one SET. Interfaces that aren't being captured yet are started. */
export async function addPortCopies(
  { workspace, live, portCopy }: Application,
  { from, to, direction }: z.output<z.ZodObject<typeof portCopyDraft>>,
): Promise<void> {
  if (!portCopy.allowed) throw new UserError('Allow port copy first.');
  for (const { ifIndex, name, state } of live.interfaces()) {
    if (state !== 'capturing' && [...from, ...to].includes(ifIndex)) await live.start(name);
  }
  const { registry } = workspace.live.probe;
  const values = { portCopyStatus: 'createAndGo', portCopyDirection: direction };
  registry.set(
    from.flatMap((source) => to.flatMap((destination) => registry.assignments([source, destination], values))),
  );
}

export function removePortCopy({ registry }: Probe, from: number, to: number): void {
  setValues(registry, [from, to], { portCopyStatus: 'destroy' });
}
