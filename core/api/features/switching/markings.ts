import { GROUP, OCTETS, PACKETS } from '../../../rmon/dsmon/collection.ts';
import { APPLICATION, NETWORK, SOURCE } from '../../../rmon/dsmon/matrix.ts';
import { keyAddress } from '../../../rmon/patterns/keyed-rows.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import { formatAddress } from '../../../base/text/addresses.ts';
import { printable } from '../../../base/text/printable.ts';
import { listPage, type ListPage, type ListQuery } from '../../views/list.ts';
import { snapshotsOf } from '../../views/session-snapshots.ts';
import { inSlices } from '../../../base/time/slices.ts';
import { knownNameOf } from '../traffic/naming.ts';
import { groupingOn } from './grouping.ts';

interface Selection {
  readonly source: number;
  readonly profile: number;
  /** One class. Without it, all traffic that has a DSCP other than 0. */
  readonly group?: number;
}

/** What one host sends of one application with one marking. */
export interface MarkingRow {
  readonly address: string;
  readonly name: string;
  readonly application: string;
  readonly class: string;
  readonly marking: string;
  /** Where the collection tells codepoints apart. */
  readonly dscp: number | undefined;
  packets: number;
  octets: number;
}

async function markingsOf(probe: Probe, { source, profile, group }: Selection): Promise<MarkingRow[]> {
  probe.registry.refreshing.emit();
  const { directory, groups } = probe;
  const grouping = groupingOn(groups.dsmon.profiles, groups.dsmon.matrix, source, profile);
  if (!grouping) return [];
  const { table } = grouping.collected;
  const slots: number[] = [];
  table.forEach((slot) => slots.push(slot));
  const rows = new Map<string, MarkingRow>();
  await inSlices(slots, (slot) => {
    const [own, shown] = [grouping.own, grouping.classes].map((classes) => classes.get(table.keyWord(slot, GROUP)));
    if (!own || !shown || table.serial(slot) === 0) return;
    if (group === undefined ? own.dscps.includes(0) : shown.group !== group) return;
    const sender = keyAddress(directory, { table, slot }, SOURCE, NETWORK);
    const address = formatAddress(sender);
    const application = printable(directory.withLocalIndex(table.keyWord(slot, APPLICATION))?.name ?? '');
    const key = `${own.group} ${address} ${application}`;
    const row = rows.get(key) ?? {
      address,
      name: knownNameOf(probe, sender),
      application,
      class: shown.name,
      marking: own.name,
      dscp: own.dscps.length === 1 ? own.dscps[0] : undefined,
      packets: 0,
      octets: 0,
    };
    rows.set(key, row);
    row.packets += table.counter(slot, PACKETS);
    row.octets += table.counter(slot, OCTETS);
  });
  return [...rows.values()];
}

export async function markingsPage(
  session: Session,
  input: Selection & { query: ListQuery },
): Promise<ListPage<MarkingRow>> {
  const key = `markings ${input.source} ${input.profile} ${input.group}`;
  const rows = await snapshotsOf(session).of(key, () => markingsOf(session.probe, input));
  return listPage(rows, input.query, ['address', 'name', 'application', 'class', 'marking', 'dscp']);
}
