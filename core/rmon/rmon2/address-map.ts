import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { Collection } from '../../decode/directory/protocol.ts';
import { timeFiltered } from '../mib/rows.ts';
import { IF_INDEX } from '../sources/data-source.ts';
import type { Traffic } from '../sources/traffic.ts';
import { CounterTable } from '../../base/tables/counter-table.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable, NEVER_SHEDS } from '../patterns/collection.ts';
import { addressPart, counter, KeyedRows, numberPart, type IndexPart, type KeyedRow } from '../patterns/keyed-rows.ts';

const { addressMapControlTable, addressMapTable } = RMON2_MIB.tables;
const { addressMapInserts, addressMapDeletes, addressMapMaxDesiredEntries } = RMON2_MIB.scalars;

const MAX_MAPPINGS = 100_000;
const PROTOCOL = 0;
const ADDRESS = 1;
const SOURCE = 5;
/** The 48 bits of the MAC address plus one, so that a new row differs from every address. */
const MAC = 0;
const LAST_CHANGE = 1;
const LAST_SEEN = 2;

function learn(mappings: CounterTable, ifIndex: number, traffic: Traffic): void {
  if (traffic.bad || !traffic.hasMacs || traffic.ipVersion === 0) return;
  const { branches } = traffic.stack;
  for (let i = 0; i < branches.length; i++) {
    const { network } = branches[i];
    if (network.addressMapConfig !== Collection.on) continue;
    mappings.key[PROTOCOL] = network.localIndex;
    traffic.putAddress(mappings.key, ADDRESS, true);
    mappings.key[SOURCE] = ifIndex;
    const slot = mappings.touch(traffic.firstTicks, traffic.lastTicks);
    const mac = traffic.sourceMacHigh * 2 ** 32 + (traffic.sourceMacLow >>> 0) + 1;
    if (mappings.counter(slot, MAC) !== mac) {
      mappings.set(slot, LAST_CHANGE, Math.max(traffic.firstTicks, mappings.counter(slot, LAST_CHANGE)));
    }
    // Runs come in the order of their first frames, but it is the last frame that tells the present address.
    if (traffic.time < mappings.counter(slot, LAST_SEEN)) continue;
    mappings.set(slot, LAST_SEEN, traffic.time);
    mappings.set(slot, MAC, mac);
  }
}

function physicalAddress(row: KeyedRow): Uint8Array {
  const octets = new Uint8Array(6);
  for (let i = 5, rest = row.table.counter(row.slot, MAC) - 1; i >= 0; i--, rest = Math.floor(rest / 256))
    octets[i] = rest;
  return octets;
}

const sourcePart: IndexPart = {
  words: [SOURCE],
  append: (index, { table, slot }) => index.push(IF_INDEX.length + 1, ...IF_INDEX, table.keyWord(slot, SOURCE)),
};

/** All control rows feed the one table. */
export function addressMapGroup(context: GroupContext): void {
  const { registry, directory, clock, sources } = context;
  const mappings = new CounterTable({ keyWords: 6, counters: 3 }, MAX_MAPPINGS);
  const forget = (word: number, value: number): void =>
    mappings.removeWhere((slot) => mappings.keyWord(slot, word) === value, clock.ticks);
  let desired = -1;

  const control = collectionTable(context, {
    table: addressMapControlTable,
    needsMemory: false,
    start(row, source) {
      const { ifIndex } = source;
      row.onStop(() => {
        if (!control.all().some((other) => other !== row && other.active && other.ifIndex === ifIndex))
          forget(SOURCE, ifIndex);
      });
      row.onStop(source.collect((traffic) => learn(mappings, ifIndex, traffic), mappings));
      return true;
    },
    columns: { addressMapControlDroppedFrames: NEVER_SHEDS },
  });
  directory.changed.listen(({ active, addressMapConfig, localIndex }) => {
    if (!active || addressMapConfig === Collection.off) forget(PROTOCOL, localIndex);
  });

  registry.scalar(addressMapInserts, () => mappings.inserts);
  registry.scalar(addressMapDeletes, () => mappings.deletes);
  registry.scalar(addressMapMaxDesiredEntries, () => desired, {
    apply(value) {
      desired = value;
      mappings.resize(value < 0 ? MAX_MAPPINGS : Math.min(value, MAX_MAPPINGS), clock.ticks);
      sources.refit();
    },
  });
  const rows = new KeyedRows(mappings, [numberPart(PROTOCOL), addressPart(directory, ADDRESS, PROTOCOL), sourcePart]);
  registry.table(addressMapTable, timeFiltered(rows, clock, counter(LAST_CHANGE)), {
    addressMapPhysicalAddress: physicalAddress,
    addressMapLastChange: counter(LAST_CHANGE),
  });
}
