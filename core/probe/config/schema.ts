import { z } from 'zod';
import { BACKENDS, MAX_SNAP_LENGTH, MIN_SNAP_LENGTH } from '../../capture/helper/protocol.ts';
import { isThresholdCounter, NOT_A_THRESHOLD_COUNTER } from '../../rmon/tca/rules.ts';
import { parseEndpoint } from '../../snmp/endpoint.ts';
import { choice, communitySchema, listenSchema, MAX_ENTRIES, targetSchema, userSchema } from '../../snmp/settings.ts';
import { RING_BYTES, RING_SECONDS } from '../recording/settings.ts';

export const CONFIG_VERSION = 1;

// Every scalar of the file arrives as text, so that a community such as 007 or "no" stays what was typed.
const flag = z.stringbool('must be true or false');
const name = z.string().min(1, 'must not be empty');
const displayString = z.string().refine((text) => Buffer.byteLength(text) <= 255, 'must not be longer than 255 bytes');

function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const message = `must be a whole number from ${min} to ${max}`;
  return z.string().regex(/^\d+$/, message).transform(Number).pipe(z.number().min(min, message).max(max, message));
}

export const portSchema = wholeNumber(0, 65535);

const SPEED = /^(\d+(?:\.\d+)?) *([kKmMgGtT]?)(?:bit\/s|b\/s|bps|bit)?$/;
const speed = z.string().transform((text, context) => {
  const [, figure, prefix = ''] = SPEED.exec(text) ?? [];
  const bitsPerSecond = Math.round(Number(figure) * 1000 ** (prefix ? 1 + 'kmgt'.indexOf(prefix.toLowerCase()) : 0));
  if (bitsPerSecond >= 1000 && bitsPerSecond <= 1e13) return bitsPerSecond;
  context.addIssue('must be a speed from 1 kbit/s to 10 Tbit/s with its unit, such as 100M or 2.5 Gbit/s');
  return z.NEVER;
});

/** A number with one of the units, whose names are in lower case here. */
function measure(
  units: Readonly<Record<string, number>>,
  { min, max }: { min: number; max: number },
  message: string,
): z.ZodType<number, string> {
  return z.string().transform((text, context) => {
    const [, figure, unit = ''] = /^(\d+(?:\.\d+)?) *([a-z]+)$/.exec(text.toLowerCase()) ?? [];
    const value = Math.round(Number(figure) * units[unit]);
    if (value >= min && value <= max) return value;
    context.addIssue(message);
    return z.NEVER;
  });
}

/** In bytes. */
export const sizeSchema = measure(
  { m: 1e6, mb: 1e6, mib: 2 ** 20, g: 1e9, gb: 1e9, gib: 2 ** 30, t: 1e12, tb: 1e12, tib: 2 ** 40 },
  RING_BYTES,
  'must be a size from 1 MB to 1000 TB with its unit, such as 500MB or 20GB',
);

/** In seconds. */
export const durationSchema = measure(
  { s: 1, m: 60, min: 60, h: 3600, d: 86_400, w: 7 * 86_400 },
  RING_SECONDS,
  'must be a time from 1 second to 3650 days with its unit, such as 90s, 30min, 12h or 7d',
);

const IPFIX_PORT = 4739;

export const collectorSchema = z.string().transform((text, context) => {
  const endpoint = parseEndpoint(text, IPFIX_PORT);
  if (endpoint && endpoint.port > 0) return endpoint;
  context.addIssue('must be a host and a port, such as 192.0.2.7:4739 or [2001:db8::7]:4739');
  return z.NEVER;
});

/** A list; one entry may also stand alone, and `short` names the key that a plain word gives. */
function listOf<Entry extends z.ZodType>(entry: Entry, short?: string): z.ZodType<z.output<Entry>[]> {
  const expand = (item: unknown): unknown => (short && typeof item === 'string' ? { [short]: item } : item);
  return z
    .preprocess(
      (given) => (Array.isArray(given) ? given : [given]).map(expand),
      z.array(entry).max(MAX_ENTRIES, `must not have more than ${MAX_ENTRIES} entries`),
    )
    .default([]);
}

const section = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> =>
  z.preprocess((given) => given ?? {}, z.strictObject(shape));

const threshold = z.strictObject({
  counter: z.string().refine(isThresholdCounter, NOT_A_THRESHOLD_COUNTER),
  interface: name.optional(),
  threshold: z
    .string()
    .refine((text) => /^(off|\d+)$/.test(text) && !(Number(text) >= 2 ** 31), 'must be from 0 to 2147483647, or off')
    .transform((text) => (text === 'off' ? text : Number(text))),
  sampleType: choice(['delta', 'absolute']).optional(),
  description: displayString.optional(),
  trap: flag.optional(),
});

export const configSchema = z.strictObject({
  version: z.literal(String(CONFIG_VERSION), `must be ${CONFIG_VERSION}`).transform(Number).default(CONFIG_VERSION),
  stateDir: name.optional(),
  capture: section({
    interfaces: listOf(name),
    read: z.union([name, z.array(name).min(1, 'must not be empty')], 'must be a path or a list of paths').optional(),
    backend: choice(BACKENDS).optional(),
    promiscuous: flag.optional(),
    snapLength: wholeNumber(MIN_SNAP_LENGTH, MAX_SNAP_LENGTH).optional(),
    splitOffloads: flag.optional(),
    linkSpeeds: z.record(name, speed).optional(),
    strictFrames: flag.optional(),
    decapsulate: flag.optional(),
    allowPortCopy: flag.optional(),
  }),
  history: section({ enabled: flag.optional(), size: sizeSchema.optional(), age: durationSchema.optional() }),
  record: section({
    folder: name.optional(),
    size: sizeSchema.optional(),
    age: durationSchema.optional(),
    memory: flag.optional(),
  }),
  ipfix: section({
    collector: collectorSchema.optional(),
    activeTimeout: durationSchema.optional(),
    idleTimeout: durationSchema.optional(),
  }),
  snmp: section({
    listen: listOf(listenSchema),
    communities: listOf(communitySchema, 'name'),
    users: listOf(userSchema),
    targets: listOf(targetSchema, 'address'),
  }),
  system: section({
    contact: displayString.optional(),
    name: displayString.optional(),
    location: displayString.optional(),
  }),
  thresholds: listOf(threshold),
  web: section({ port: portSchema.optional() }),
  names: section({ reverseLookups: flag.optional() }),
  places: section({ mmdb: listOf(name) }),
});

export type Config = z.output<typeof configSchema>;
