import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { MAX_INTEGER32 } from '../rmon/mib/values.ts';
import { messageOf } from '../base/errors.ts';
import type { Sections } from '../base/sections.ts';

/** RFC 3411's format: net-snmp's enterprise number, under which our objects lie too, then "octets follow". */
const ID_PREFIX = '80001f8805';
const RETRY_MS = 5000;

const savedSchema = z.object({
  id: z.string().regex(/^([\da-f]{2}){5,32}$/),
  boots: z.int().min(0).max(MAX_INTEGER32),
});

/** The identity and clock of SNMPv3. Its time is real time, also while the probe's clock follows a file. */
export class Engine {
  private readonly started = performance.now();
  private lastTry = -Infinity;
  /** Why the boot count is not on the disk yet. */
  problem: string | undefined;

  constructor(
    readonly id: Buffer,
    readonly boots: number,
    private save?: () => void,
  ) {}

  static boot(store: Sections): Engine {
    const saved = store.section('engine', savedSchema, { id: ID_PREFIX + randomBytes(8).toString('hex'), boots: 0 });
    const { id } = saved.get();
    const boots = Math.min(saved.get().boots + 1, MAX_INTEGER32);
    const engine = new Engine(Buffer.from(id, 'hex'), boots, () => saved.set({ id, boots }));
    engine.isReady();
    return engine;
  }

  /** SNMPv3 waits until this boot is saved: were a count used twice, old requests could be replayed. */
  isReady(): boolean {
    if (!this.save) return true;
    if (performance.now() - this.lastTry < RETRY_MS) return false;
    this.lastTry = performance.now();
    try {
      this.save();
      this.save = this.problem = undefined;
    } catch (error) {
      const cause = error instanceof Error && error.cause ? error.cause : error;
      this.problem = `SNMPv3 is off until its boot count can be saved: ${messageOf(cause)}`;
    }
    return !this.save;
  }

  get time(): number {
    return Math.floor((performance.now() - this.started) / 1000);
  }
}
