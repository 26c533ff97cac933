import { DSMON_MIB } from '../../../mibs/dsmon-mib.ts';
import type { ControlRow, Draft } from '../mib/control-row.ts';
import { ControlTable } from '../mib/control-table.ts';
import { numbered } from '../mib/rows.ts';
import { SetError } from '../mib/set-error.ts';
import { textOf, truthValue } from '../mib/values.ts';
import type { Transaction } from '../mib/writer.ts';
import { Signal } from '../../base/signal.ts';
import { ALL_DSCPS, DSCP_COUNT } from '../../base/text/dscp.ts';
import type { GroupContext } from '../context.ts';
import { forgetSaved } from '../patterns/settings.ts';
import { BUILT_IN_PROFILES, type BuiltInProfile } from './built-in-profiles.ts';

const { scalars } = DSMON_MIB;
const { dsmonAggControlTable, dsmonAggProfileTable, dsmonAggGroupTable } = DSMON_MIB.tables;
type ProfileTable = typeof dsmonAggControlTable;

export const MAX_PROFILES = 32;
const MAX_GROUPS = DSCP_COUNT;

/** A profile starts from a built-in mapping for as long as it has that one's index and description. */
function builtIn(row: Draft<ProfileTable> | undefined): BuiltInProfile | undefined {
  const text = row?.settings.dsmonAggControlDescr;
  return BUILT_IN_PROFILES.find(
    ({ index, description }) => index === row?.index[0] && text && description === textOf(text),
  );
}

function requireGroup(group: number, status: 'wrongValue' | 'noCreation'): void {
  if (group >= MAX_GROUPS) throw new SetError(status, `groups are numbered from 0 to ${MAX_GROUPS - 1}`);
}

/** The counter aggregation profiles, and the lock under which they can't change and the collections run. */
export class Profiles {
  locked = true;
  readonly lockChanged = new Signal();
  readonly control: ControlTable<ProfileTable, Uint8Array>;
  private readonly labels: ControlTable<typeof dsmonAggGroupTable, void>;
  /** Apart from the rows, since the SET that makes a profile may also fill it. */
  private readonly mappings = new Map<number, Uint8Array>();

  constructor(private readonly context: GroupContext) {
    this.control = this.serveProfiles();
    this.serveMappings();
    this.labels = this.serveLabels();
    this.serveLock();
  }

  /** The group of each DSCP, if the profile is active. */
  groupsOf(profile: number): Uint8Array | undefined {
    return this.control.row(profile)?.state;
  }

  labelOf(profile: number, group: number): string | undefined {
    const row = this.labels.row(profile, group);
    return (row?.active && textOf(row.settings.dsmonAggGroupDescr)) || undefined;
  }

  private serveProfiles(): ControlTable<ProfileTable, Uint8Array> {
    const control = new ControlTable<ProfileTable, Uint8Array>(this.context, {
      table: dsmonAggControlTable,
      defaults: { dsmonAggControlDescr: '' },
      maxRows: MAX_PROFILES,
      dependents: [dsmonAggProfileTable, dsmonAggGroupTable],
      permit: (_index, _draft, { changes }) => {
        const { dsmonAggControlDescr, dsmonAggControlStatus } = dsmonAggControlTable.columns;
        const guarded = changes.some(
          ({ object }) => object === dsmonAggControlDescr || object === dsmonAggControlStatus,
        );
        if (guarded) this.requireUnlocked();
      },
      start: (row) => {
        row.onStop(() => this.forgetMapping(row));
        return this.mappingOf(row.id);
      },
    });
    control.populateLazily(() => {
      for (const { index, description } of BUILT_IN_PROFILES)
        control.addDefault([index], { dsmonAggControlDescr: description });
    });
    return control;
  }

  private serveMappings(): void {
    const rows = this.control.data((groups) => numbered(0, DSCP_COUNT - 1, (dscp) => groups[dscp]));
    this.context.registry.table(
      dsmonAggProfileTable,
      rows,
      { dsmonAggGroupIndex: (group) => group },
      {
        exists: ([profile, dscp, ...rest], transaction) =>
          dscp < DSCP_COUNT && rest.length === 0 && this.control.draft([profile], transaction)?.active === true,
        setters: {
          dsmonAggGroupIndex: {
            check: (group) => {
              requireGroup(group, 'wrongValue');
              this.requireUnlocked();
            },
            apply: (group, [profile, dscp]) => void (this.mappingOf(profile)[dscp] = group),
          },
        },
      },
    );
  }

  private serveLabels(): Profiles['labels'] {
    const labels = new ControlTable<typeof dsmonAggGroupTable, void>(this.context, {
      table: dsmonAggGroupTable,
      defaults: { dsmonAggGroupDescr: '' },
      maxRows: MAX_PROFILES * MAX_GROUPS,
      create: ([, group]) => requireGroup(group, 'noCreation'),
      permit: () => this.requireUnlocked(),
      start: () => undefined,
    });
    labels.populateLazily(() => {
      for (const row of this.control.all()) {
        builtIn(row)?.labels.forEach((label, group) =>
          labels.addDefault([row.id, group], { dsmonAggGroupDescr: label }),
        );
      }
    });
    this.control.changed.listen(([profile]) => {
      if (this.control.row(profile)) return;
      for (const { index } of labels.all()) if (index[0] === profile) labels.remove(index);
    });
    return labels;
  }

  private serveLock(): void {
    const { registry, clock } = this.context;
    let [changes, lastChange] = [0, 0];
    registry.scalar(scalars.dsmonMaxAggGroups, () => MAX_GROUPS);
    registry.scalar(scalars.dsmonAggControlChanges, () => changes);
    registry.scalar(scalars.dsmonAggControlLastChangeTime, () => lastChange);
    registry.scalar(scalars.dsmonAggControlLocked, () => truthValue(this.locked), {
      transient: true,
      check: (_value, _index, transaction) => requireAlone(transaction),
      apply: (value) => {
        if (value === truthValue(this.locked)) return;
        this.locked = !this.locked;
        [changes, lastChange] = [changes + 1, clock.ticks];
        this.lockChanged.emit();
      },
    });
  }

  private mappingOf(profile: number): Uint8Array {
    const initial = builtIn(this.control.row(profile))?.groupOf ?? ((): number => 0);
    const mapping = this.mappings.get(profile) ?? Uint8Array.from(ALL_DSCPS, initial);
    this.mappings.set(profile, mapping);
    return mapping;
  }

  private forgetMapping({ id, index }: ControlRow<ProfileTable, unknown>): void {
    this.mappings.delete(id);
    // Under the lock, a profile stops only to make way for its saved self.
    if (!this.locked) forgetSaved(this.context.registry, dsmonAggProfileTable.name, index);
  }

  private requireUnlocked(): void {
    if (this.locked)
      throw new SetError('inconsistentValue', 'profiles are locked: set dsmonAggControlLocked to false first');
  }
}

function requireAlone({ changes }: Transaction): void {
  if (changes.filter(({ object }) => object.module === DSMON_MIB.name).length === 1) return;
  throw new SetError('inconsistentValue', 'dsmonAggControlLocked must be the only DSMON object in its request');
}
