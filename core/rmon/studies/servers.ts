import { APMMON_MIB } from '../../../mibs/apmmon-mib.ts';
import { ControlTable } from '../mib/control-table.ts';
import type { Oid } from '../mib/oid.ts';
import { SetError } from '../mib/set-error.ts';
import { Signal } from '../../base/signal.ts';
import type { AppDirectory } from '../apm/app-directory.ts';
import type { GroupContext } from '../context.ts';
import { isInProtocolDir } from './metrics.ts';

const { perfServerConfigTable } = APMMON_MIB.tables;
const EntryType = perfServerConfigTable.columns.perfServerConfigEntryType.syntax.labels;

const MAX_SERVERS = 2048;
/** Discovery leaves the rest to managers. */
const MAX_DISCOVERED = 1024;

/** The servers whose transactions the studies take: those that managers name, and those that the probe discovers. */
export class Servers {
  readonly withdrawn = new Signal<[protocol: number, address: Oid]>();
  private readonly control: ControlTable<typeof perfServerConfigTable, true>;
  private rows = 0;

  constructor(context: GroupContext, apps: AppDirectory) {
    const requireProtocol = ([protocol, length]: Oid): void => {
      const app = apps.withIndex(protocol);
      if (app && isInProtocolDir(app) && app.protocol?.network?.addressLength === length) return;
      throw new SetError('inconsistentName', `${protocol} is no measured protocol with addresses of ${length} octets`);
    };
    this.control = new ControlTable(context, {
      table: perfServerConfigTable,
      maxRows: MAX_SERVERS,
      unlocked: ['perfServerConfigEntryType'],
      create: requireProtocol,
      check: {
        perfServerConfigEntryType(type) {
          if (type === EntryType.dynamic) throw new SetError('wrongValue', 'only the probe makes dynamic entries');
        },
      },
      validate: (_settings, index) => requireProtocol(index),
      start: (row) => {
        row.onStop(() => this.withdrawn.emit(row.index[0], row.index.slice(2)));
        return true;
      },
    });

    let lastChange = 0;
    this.control.changed.listen(() => {
      const rows = this.control.all().length;
      if (rows !== this.rows) [this.rows, lastChange] = [rows, context.clock.ticks];
    });
    context.registry.scalar(APMMON_MIB.scalars.perfServerConfigLastChange, () => lastChange);
    apps.removed.listen(({ index }) => this.remove(index, true));
  }

  /** Whether the server is in service, after it has been added if `discover` says so. */
  admits(protocol: number, address: readonly number[], discover: boolean): boolean {
    const index = [protocol, address.length, ...address];
    const row = this.control.rows.get(index);
    if (row || !discover || this.rows >= MAX_DISCOVERED) return row?.active ?? false;
    this.control.addDefault(index, { perfServerConfigEntryType: EntryType.dynamic });
    return true;
  }

  remove(protocol: number, staticToo: boolean): void {
    for (const { index, settings } of this.control.all()) {
      const goes = staticToo || settings.perfServerConfigEntryType === EntryType.dynamic;
      if (index[0] === protocol && goes) this.control.remove(index);
    }
  }
}
