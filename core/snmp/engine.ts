import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { MAX_INTEGER32 } from '../rmon/mib/values.ts';
import type { Sections } from '../base/sections.ts';

/** RFC 3411's format: net-snmp's enterprise number, under which our objects lie too, then "octets follow". */
const ID_PREFIX = '80001f8805';

const savedSchema = z.object({
  id: z.string().regex(/^([\da-f]{2}){5,32}$/),
  boots: z.int().min(0).max(MAX_INTEGER32),
});

/** The identity and clock of SNMPv3. Its time is real time, also while the probe's clock follows a file. */
export class Engine {
  private readonly started = performance.now();

  constructor(
    readonly id: Buffer,
    readonly boots: number,
  ) {}

  /** Counts a boot and saves it first: were a count used twice, old requests could be replayed. */
  static boot(store: Sections): Engine {
    const saved = store.section('engine', savedSchema, { id: ID_PREFIX + randomBytes(8).toString('hex'), boots: 0 });
    const { id, boots } = saved.get();
    saved.set({ id, boots: Math.min(boots + 1, MAX_INTEGER32) });
    return new Engine(Buffer.from(id, 'hex'), saved.get().boots);
  }

  get time(): number {
    return Math.floor((performance.now() - this.started) / 1000);
  }
}
