import { RMON_MIB } from '../../mibs/rmon-mib.ts';
import { parseEquation } from '../equation/equation.ts';
import { compileRows } from '../equation/rows/compile.ts';
import { filterSettings } from '../rmon/rmon1/filter.ts';
import { STORM_INDEX } from './sample-alarms.ts';
import { FILE_IF_INDEX, type Session } from './session.ts';
import type { Workspace } from './workspace.ts';

const { on } = RMON_MIB.tables.channelTable.columns.channelDataControl.syntax.labels;
const { wrapWhenFull } = RMON_MIB.tables.bufferControlTable.columns.bufferControlFullAction.syntax.labels;
const INDEX = STORM_INDEX;

/** Gives the sample a wrapping buffer that its storm alarm stops. Like the alarms, it isn't saved. */
export function connectSampleCapture(workspace: Workspace): void {
  const deletedIn = new WeakSet<Session>();

  workspace.onBoot((session) => {
    if (session.kind !== 'sample' || deletedIn.has(session)) return;
    const { directory, groups } = session.probe;
    const { filters, channels, buffers } = groups.capture;
    compileRows(parseEquation('broadcast', directory), directory).rows.forEach((row, position) =>
      filters.addDefault([INDEX + position], { filterChannelIndex: INDEX, ...filterSettings(row) }),
    );
    channels.addDefault([INDEX], {
      channelIfIndex: FILE_IF_INDEX,
      channelDataControl: on,
      channelTurnOffEventIndex: STORM_INDEX,
    });
    buffers.addDefault([INDEX], {
      bufferControlChannelIndex: INDEX,
      bufferControlFullAction: wrapWhenFull,
      bufferControlMaxOctetsRequested: 1e6,
    });
    buffers.changed.listen(() => buffers.row(INDEX) ?? deletedIn.add(session));
  });
}
