// A crossing as a sentence, made when it happens.
import { REMORA_METER_MIB } from '../../../mibs/remora-meter-mib.ts';
import type { Names } from '../../analysis/names/names.ts';
import { macVendor } from '../../analysis/names/vendors.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import { printable } from '../../base/text/printable.ts';
import { formatSample } from '../../base/text/samples.ts';
import { formatCount, formatDuration } from '../../base/text/units.ts';
import { isCounted, METRICS } from '../../base/text/watched.ts';
import { SECOND, TICK } from '../../base/time/clock.ts';
import type { GroupContext } from '../context.ts';
import { varbindOf } from '../mib/values.ts';
import { keyAddress, type KeyedRow } from '../patterns/keyed-rows.ts';
import type { Measurement, ThresholdSettings } from '../patterns/threshold.ts';
import { DELTA } from '../patterns/variable.ts';
import type { Telling } from '../rmon1/event.ts';
import { macOf } from '../rmon1/hosts.ts';
import { FIRST_ADDRESS, PROTOCOL } from '../rmon2/layered-tables.ts';
import type { Meters } from './index.ts';
import { describeWatched, linkName, watchedBy } from './watched.ts';

const { remoraNewHosts } = REMORA_METER_MIB.scalars;

const MOST_NAMED = 3;
const MOST_NAME_LENGTH = 36;
const MOST_TRAP_OCTETS = 255;
const EVERY_TIME = 0;

/** The first few hosts that came in the last interval. */
function newcomers(
  { registry, directory, clock }: GroupContext,
  { variable, interval }: ThresholdSettings,
): Uint8Array[] {
  const isMac = registry.objectAt(variable)?.object.name === 'hostControlTableSize';
  const collection = variable.slice(-1);
  const since = clock.ticks - (interval * SECOND) / TICK;
  const found = new Map<string, Uint8Array>();
  const rows = registry.objectNamed(isMac ? 'hostInPkts' : 'nlHostInPkts')?.rows;
  rows?.scan(isMac ? collection : [...collection, EVERY_TIME], (listed) => {
    const row = listed as KeyedRow;
    if (found.size === MOST_NAMED || row.table.created(row.slot) < since) return;
    const address = isMac ? macOf(row) : keyAddress(directory, row, FIRST_ADDRESS, PROTOCOL);
    found.set(address.join(), address);
  });
  return [...found.values()];
}

/** Only a name that the host announced itself goes into a trap: the others tell which sites were visited. */
function hostLabel(names: Names, address: Uint8Array): string {
  const known = names.knownName(address) === undefined ? undefined : names.find(address);
  const own = known?.origin === 'dhcp' || known?.origin === 'mdns' ? known.name : undefined;
  const name = own ?? (address.length === 6 ? macVendor(address) : undefined);
  return formatAddress(address) + (name ? ` (${name.slice(0, MOST_NAME_LENGTH)})` : '');
}

function tellNewHosts(
  meters: Meters,
  names: Names,
  { settings, value }: Measurement,
  source: number,
): Telling | undefined {
  const labels = newcomers(meters.inputs.context, settings).map((address) => hostLabel(names, address));
  if (labels.length === 0) return undefined;
  const more = Number(value) - labels.length;
  const hosts = labels.join(', ') + (more > 0 ? ` and ${formatCount(more)} more` : '');
  const octets = new Uint8Array(MOST_TRAP_OCTETS);
  const { written } = new TextEncoder().encodeInto(hosts, octets);
  return {
    summary: `New on ${linkName(meters, source)}: ${hosts}`,
    varbinds: [varbindOf(remoraNewHosts, [0], octets.subarray(0, written))],
  };
}

function tellProblem({ control }: Meters, { settings, value }: Measurement): Telling | undefined {
  const finding = control.row(...settings.variable.slice(-1))?.state?.latestProblem;
  return (
    finding && { summary: printable(finding.title) + (value > 1 ? `, and ${formatCount(Number(value) - 1)} more` : '') }
  );
}

/** Nothing for a variable that has no plain meaning. */
export function tell(meters: Meters, names: Names, measurement: Measurement): Telling | undefined {
  const { settings, crossing, value } = measurement;
  const { variable, interval, sampleType } = settings;
  const watched = watchedBy(meters, variable);
  const isDelta = sampleType === DELTA;
  if (!watched || isDelta !== isCounted(watched.metric)) return undefined;
  const { unit } = METRICS[watched.metric];
  const amount = formatSample({ unit, interval, isDelta }, Number(value));
  const change = `${crossing === 'rising' ? 'rose' : 'fell'} to ${amount}${unit === 'none' ? ` in ${formatDuration(interval)}` : ''}`;
  let news: Telling | undefined;
  if (crossing === 'rising' && watched.metric === 'newHosts')
    news = tellNewHosts(meters, names, measurement, watched.source);
  if (crossing === 'rising' && watched.metric === 'problems') news = tellProblem(meters, measurement);
  return news ?? { summary: `${describeWatched(meters, watched)} ${change}` };
}
