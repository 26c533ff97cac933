import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import type { Directory } from '../../decode/directory/directory.ts';
import { Collection, type Protocol } from '../../decode/directory/protocol.ts';
import type { ControlRow, Draft } from '../mib/control-row.ts';
import { ControlTable } from '../mib/control-table.ts';
import { startsWith, type Oid } from '../mib/oid.ts';
import { SetError } from '../mib/set-error.ts';
import { bitsOf, textOf } from '../mib/values.ts';
import type { Transaction } from '../mib/writer.ts';
import type { GroupContext } from '../context.ts';

const { protocolDirTable } = RMON2_MIB.tables;
type Table = typeof protocolDirTable;

const MAX_CUSTOM_PROTOCOLS = 1024;
const FIRST_CUSTOM_INDEX = 1_000_001;
const MAX_DESCRIPTION = 64;

const CONFIGS = {
  protocolDirAddressMapConfig: 'addressMapConfig',
  protocolDirHostConfig: 'hostConfig',
  protocolDirMatrixConfig: 'matrixConfig',
} as const;
type ConfigColumn = keyof typeof CONFIGS;
const CONFIG_COLUMNS = Object.keys(CONFIGS) as ConfigColumn[];

/** RFC 2895: four octets of protocolDirID and one of protocolDirParameters for each layer. */
function encodeLayers(layers: readonly Pick<Protocol, 'layer' | 'parameters'>[]): Oid {
  const id = layers.flatMap(({ layer }) => [layer >>> 24, (layer >>> 16) & 255, (layer >>> 8) & 255, layer & 255]);
  return [id.length, ...id, layers.length, ...layers.map(({ parameters }) => parameters)];
}

export const directoryIndexOf = (protocol: Protocol): Oid => encodeLayers(protocol.lineage);

/** The index under which to create a child of `parent`. */
export const childIndexOf = (parent: Protocol, layer: number): Oid =>
  encodeLayers([...parent.lineage, { layer, parameters: 0 }]);

function layersOf(index: Oid): number[] {
  const id = Buffer.from(index.slice(1, 1 + index[0]));
  return Array.from({ length: id.length >> 2 }, (_, i) => id.readUInt32BE(4 * i));
}

/** Whether the index has a parameter for each layer, and asks for none that the probe lacks there. */
function hasSupportedParameters(index: Oid, lineage: readonly Protocol[]): boolean {
  const parameters = index.slice(2 + index[0]);
  const isWhole = 4 * parameters.length === index[0] && index[1 + index[0]] === parameters.length;
  return isWhole && parameters.every((bits, i) => (bits & ~(lineage[i]?.parameters ?? 0)) === 0);
}

/** The protocol that a new row would extend. Throws unless the probe can count such a child. */
function parentFor(directory: Directory, index: Oid): Protocol {
  const layers = layersOf(index);
  const parameters = index.slice(2 + index[0]);
  const parent = directory.at(layers.slice(0, -1));
  const refuse = (reason: string): SetError => new SetError('inconsistentName', reason);
  if (index[0] % 4 !== 0 || parameters.length !== layers.length)
    throw refuse('each layer takes 4 octets and 1 parameter');
  if (!parent) throw refuse('the parent protocol is not in the directory');
  if (parent.childLimit === 0) throw refuse(`${parent.path} can't be extended`);
  const layer = layers[layers.length - 1];
  if (layer > parent.childLimit) throw refuse(`the children of ${parent.path} go up to ${parent.childLimit}`);
  if (!hasSupportedParameters(index, parent.lineage)) throw refuse('the probe does not support these parameters');
  return parent;
}

export function protocolDirGroup(context: GroupContext): void {
  const { directory, registry, clock } = context;
  const builtInCount = directory.all().length;
  let nextLocalIndex = FIRST_CUSTOM_INDEX;
  let lastChange = 0;
  const protocolAt = (index: Oid): Protocol | undefined => directory.at(layersOf(index));
  const isBuiltIn = (index: Oid): boolean => protocolAt(index)?.custom === false;

  function supports(column: ConfigColumn, index: Oid): boolean {
    const protocol = protocolAt(index);
    if (protocol) return protocol[CONFIGS[column]] !== Collection.notSupported;
    return column !== 'protocolDirAddressMapConfig' && parentFor(directory, index).network !== undefined;
  }

  const checkConfig =
    (column: ConfigColumn) =>
    (value: number, { index }: Draft<Table>): void => {
      if (supports(column, index) === (value !== Collection.notSupported)) return;
      throw new SetError(
        'inconsistentValue',
        `${column} is ${value === Collection.notSupported ? 'on or off' : 'not supported'} for this protocol`,
      );
    };

  function configure(protocol: Protocol, { settings }: ControlRow<Table, unknown>): void {
    if (protocol.active && CONFIG_COLUMNS.every((column) => protocol[CONFIGS[column]] === settings[column])) return;
    protocol.active = true;
    for (const column of CONFIG_COLUMNS) protocol[CONFIGS[column]] = settings[column];
    directory.touch(protocol);
  }

  function addCustom({ index, settings }: ControlRow<Table, unknown>): Protocol {
    const parent = parentFor(directory, index);
    const layer = layersOf(index)[parent.lineage.length];
    const name = textOf(settings.protocolDirDescr).replace(/^.*\./s, '') || String(layer);
    return directory.add(
      parent,
      { name, layer, level: parent.childLevel, custom: true },
      settings.protocolDirLocalIndex,
    );
  }

  const indexesById = new WeakMap<Transaction, Map<string, string>>();
  function requireOneIndex(index: Oid, transaction: Transaction): void {
    const indexes = indexesById.get(transaction) ?? new Map<string, string>();
    const [id, whole] = [layersOf(index).join(), index.join()];
    if ((indexes.get(id) ?? whole) !== whole) throw new SetError('inconsistentName', 'this makes one protocol twice');
    indexesById.set(transaction, indexes.set(id, whole));
  }

  const control: ControlTable<Table, Protocol> = new ControlTable(context, {
    table: protocolDirTable,
    maxRows: builtInCount + MAX_CUSTOM_PROTOCOLS,
    unlocked: CONFIG_COLUMNS,
    // Parameters are always on, so a protocol has one row, which also answers to an index that asks for fewer.
    listedIndex(index) {
      const id = index.slice(0, 1 + index[0]);
      const listed = control.rows.next(id)?.index;
      if (!listed || !startsWith(listed, id)) return undefined;
      const protocol = protocolAt(index) ?? directory.at(layersOf(index).slice(0, -1));
      return hasSupportedParameters(index, protocol?.lineage ?? []) ? listed : undefined;
    },
    create(index) {
      const parent = parentFor(directory, index);
      for (const { settings } of control.all())
        nextLocalIndex = Math.max(nextLocalIndex, settings.protocolDirLocalIndex + 1);
      const collected = parent.network ? Collection.on : Collection.notSupported;
      return {
        protocolDirLocalIndex: nextLocalIndex++,
        protocolDirDescr: `${parent.path}.${layersOf(index).at(-1)}`.slice(-MAX_DESCRIPTION),
        protocolDirAddressMapConfig: Collection.notSupported,
        protocolDirHostConfig: collected,
        protocolDirMatrixConfig: collected,
      };
    },
    check: Object.fromEntries(CONFIG_COLUMNS.map((column) => [column, checkConfig(column)])),
    permit(index, draft, transaction) {
      if (draft) requireOneIndex(index, transaction);
      if (!draft && isBuiltIn(index)) {
        throw new SetError('inconsistentValue', "a built-in protocol can't be deleted; set it to notInService instead");
      }
    },
    validate(_settings, index) {
      if (!isBuiltIn(index)) parentFor(directory, index);
    },
    start(row) {
      const protocol = protocolAt(row.index) ?? addCustom(row);
      configure(protocol, row);
      row.onStop(() => {
        if (protocol.custom) return directory.remove(protocol);
        protocol.active = false;
        directory.touch(protocol);
      });
      return protocol;
    },
    change: (row, protocol) => configure(protocol, row),
    columns: {
      protocolDirLocalIndex: ({ settings }) => settings.protocolDirLocalIndex,
      protocolDirType({ index }) {
        const protocol = protocolAt(index);
        return bitsOf(protocolDirTable.columns.protocolDirType.syntax, [
          ...(protocol?.childLimit ? (['extensible'] as const) : []),
          ...(protocol?.addressLength ? (['addressRecognitionCapable'] as const) : []),
        ]);
      },
    },
  });

  // Thousands of rows, which most runs never read.
  control.populateLazily(() => {
    for (const protocol of directory.all()) {
      control.addDefault(directoryIndexOf(protocol), {
        protocolDirLocalIndex: protocol.localIndex,
        protocolDirDescr: protocol.path,
        protocolDirAddressMapConfig: protocol.addressMapConfig,
        protocolDirHostConfig: protocol.hostConfig,
        protocolDirMatrixConfig: protocol.matrixConfig,
      });
    }
    control.changed.listen(() => (lastChange = clock.ticks));
  });
  registry.scalar(RMON2_MIB.scalars.protocolDirLastChange, () => lastChange);
}
