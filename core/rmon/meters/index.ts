import { REMORA_METER_MIB } from '../../../mibs/remora-meter-mib.ts';
import { UserError } from '../../base/errors.ts';
import { SUBJECT_KINDS, type Subject } from '../../base/text/watched.ts';
import type { Settings } from '../mib/control-row.ts';
import type { ControlTable } from '../mib/control-table.ts';
import { SetError } from '../mib/set-error.ts';
import { textOf } from '../mib/values.ts';
import { collectionTable } from '../patterns/collection.ts';
import { checkSubject, Meter, type MeterInputs } from './meter.ts';

const { remoraMeterTable } = REMORA_METER_MIB.tables;

/** Each one looks at every frame. */
const MOST_METERS = 64;

export interface Meters {
  readonly control: ControlTable<typeof remoraMeterTable, Meter>;
  /** For a meter that has no row. */
  readonly inputs: MeterInputs;
}

export const subjectOf = (settings: Settings<typeof remoraMeterTable>): Subject => ({
  kind: SUBJECT_KINDS[settings.remoraMeterKind - 1],
  value: textOf(settings.remoraMeterSubject),
});

export function meterGroup(inputs: MeterInputs): Meters {
  const control = collectionTable<typeof remoraMeterTable, Meter>(inputs.context, {
    table: remoraMeterTable,
    maxRows: MOST_METERS,
    needsMemory: false,
    secret: ['remoraMeterSubject'],
    defaultRows: () => [],
    validate(settings) {
      try {
        checkSubject(subjectOf(settings), inputs.context.directory);
      } catch (error) {
        throw error instanceof UserError ? new SetError('inconsistentValue', error.message) : error;
      }
    },
    start(row, source) {
      const meter = new Meter(inputs, source, subjectOf(row.settings), row.settings.remoraMeterInterval);
      row.onStop(() => meter.stop());
      return meter;
    },
    columns: {
      remoraMeterOctets: ({ state }) => state?.read('traffic') ?? 0,
      remoraMeterPkts: ({ state }) => state?.read('packets') ?? 0,
      remoraMeterFailures: ({ state }) => state?.read('failures') ?? 0,
      remoraMeterProblems: ({ state }) => state?.read('problems') ?? 0,
      remoraMeterResponseTime: ({ state }) => state?.read('responseTime') ?? 0,
    },
  });
  return { control, inputs };
}
