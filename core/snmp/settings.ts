import { z } from 'zod';
import { formatEndpoint, isAddress, parseEndpoint } from './endpoint.ts';

/** Port 161 would need root. */
export const DEFAULT_LISTEN = '127.0.0.1:1161';
export const AGENT_PORT = 161;
export const TRAP_PORT = 162;
export const MAX_ENTRIES = 32;

const AUTH_PROTOCOLS = ['sha', 'sha224', 'sha256', 'sha384', 'sha512'] as const;
const PRIVACY_PROTOCOLS = ['aes', 'aes256', 'none'] as const;

/** Other tools' spellings of the same protocols, in lower case and without hyphens. */
const ALIASES: Readonly<Record<string, string>> = { sha1: 'sha', aes128: 'aes', '1': 'v1', '2c': 'v2c', '3': 'v3' };

/** One of a few words, in any case. */
export const choice = <const Words extends readonly [string, ...string[]]>(
  words: Words,
): z.ZodType<Words[number], string> =>
  z
    .string()
    .transform((text) => text.toLowerCase().replace('-', ''))
    .transform((word) => (Object.hasOwn(ALIASES, word) ? ALIASES[word] : word))
    .pipe(z.enum(words, `must be one of ${words.join(', ')}`));

const text = (min: number, max: number): z.ZodString =>
  z
    .string()
    .min(min, min === 1 ? 'must not be empty' : `needs at least ${min} characters`)
    .refine((value) => Buffer.byteLength(value) <= max, `must not be longer than ${max} bytes`);

const access = choice(['read', 'write']).default('read');
const communityName = text(1, 127);
const userName = text(1, 32);
const password = text(8, 255);

/** A bare port number means loopback. */
export const listenSchema = z.string().transform((given, context) => {
  const endpoint = parseEndpoint(given.replace(/^(:?(?=\d+$)|localhost(:|$))/, loopbackFor), AGENT_PORT);
  if (endpoint && isAddress(endpoint.host)) return formatEndpoint(endpoint);
  context.addIssue(`must be an IP address and a port, such as ${DEFAULT_LISTEN} or [::1]:1161`);
  return z.NEVER;
});

const loopbackFor = (start: string): string => (start === 'localhost' ? '127.0.0.1' : '127.0.0.1:');

const targetAddress = z.string().transform((given, context) => {
  const endpoint = parseEndpoint(given, TRAP_PORT);
  if (endpoint && endpoint.port > 0) return formatEndpoint(endpoint);
  context.addIssue('must be a host and a port, such as 192.0.2.7:162 or [2001:db8::7]:162');
  return z.NEVER;
});

export const communitySchema = z.strictObject({ name: communityName, access });

export const userSchema = z
  .strictObject({
    name: userName,
    auth: choice(AUTH_PROTOCOLS).default('sha256'),
    authPassword: password,
    privacy: choice(PRIVACY_PROTOCOLS).default('aes'),
    privacyPassword: password.optional(),
    access,
  })
  .refine((user) => user.privacy === 'none' || user.privacyPassword !== undefined, {
    path: ['privacyPassword'],
    message: 'is needed unless privacy is none',
  });

/** Without a version, a target gets v3 if it names a user or the probe has only users, and otherwise v2c. */
export const targetSchema = z
  .strictObject({
    address: targetAddress,
    version: choice(['v1', 'v2c', 'v3']).optional(),
    type: choice(['trap', 'inform']).default('trap'),
    community: communityName.optional(),
    user: userName.optional(),
  })
  .superRefine(({ version, type, community, user }, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    if (version === 'v1' && type === 'inform') refuse('type', 'must be trap: SNMPv1 has no informs');
    if (user !== undefined && version !== undefined && version !== 'v3') refuse('user', 'is for version v3 only');
    else if (community !== undefined && (version === 'v3' || user)) refuse('community', 'is not used by version v3');
  });

export type Community = z.output<typeof communitySchema>;
export type User = z.output<typeof userSchema>;
export type Target = z.output<typeof targetSchema>;

export interface Credentials {
  readonly communities: readonly Community[];
  readonly users: readonly User[];
}

export const sharingSchema = z.object({
  enabled: z.boolean(),
  listen: z.array(listenSchema).min(1, 'must have an address').max(MAX_ENTRIES),
  communities: z.array(communitySchema).max(MAX_ENTRIES, `must not be more than ${MAX_ENTRIES}`),
  users: z.array(userSchema).max(MAX_ENTRIES, `must not be more than ${MAX_ENTRIES}`),
  targets: z.array(targetSchema).max(MAX_ENTRIES, `must not be more than ${MAX_ENTRIES}`),
});

export type SharingSettings = z.output<typeof sharingSchema>;

/** What the schemas can't see, since it lies between entries. */
export function conflictIn({ users, targets }: Pick<SharingSettings, 'users' | 'targets'>): string | undefined {
  const twice = users.find((user, i) => users.findIndex(({ name }) => name === user.name) < i);
  if (twice) return `There are two SNMPv3 users named ${twice.name}. Give each its own name.`;
  const orphan = targets.find(
    ({ version, user }) => (version === 'v3' || user) && !users.some(({ name }) => name === (user ?? name)),
  );
  const missing = orphan?.user ? `the SNMPv3 user ${orphan.user}` : 'an SNMPv3 user';
  return orphan && `The trap target ${orphan.address} needs ${missing}. Provide the user, or remove the target.`;
}
