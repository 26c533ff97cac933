import type { z } from 'zod';
import { collectorSchema, type Config, durationSchema, portSchema, sizeSchema } from '../../probe/config/schema.ts';
import { UsageError, UserError } from '../../base/errors.ts';
import * as snmp from '../../snmp/settings.ts';

export interface ProbeFlags {
  readonly interface?: string[];
  readonly read?: string[];
  readonly snmp?: string;
  readonly community?: string[];
  readonly writeCommunity?: string[];
  readonly v3User?: string[];
  readonly trapTo?: string[];
  readonly web?: string;
  readonly stateDir?: string;
  readonly config?: string;
  readonly backend?: Config['capture']['backend'];
  readonly strictFrames?: boolean;
  readonly decapsulate?: boolean;
  readonly allowPortCopy?: boolean;
  readonly history?: boolean;
  readonly historySize?: string;
  readonly historyAge?: string;
  readonly record?: string;
  readonly recordSize?: string;
  readonly recordAge?: string;
  readonly ipfix?: string;
  readonly check?: boolean;
}

const USER_PARTS: Readonly<Record<string, string>> = {
  name: 'NAME',
  auth: 'AUTH',
  authPassword: 'the first PASSWORD',
  privacy: 'PRIV',
  privacyPassword: 'the second PASSWORD',
  access: 'the last part',
};

function checked<Schema extends z.ZodType>(flag: string, schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const subject = schema === (snmp.userSchema as z.ZodType) ? `${flag}: ${USER_PARTS[String(path[0])]}` : flag;
  throw new UsageError(`${subject} ${message}.`);
}

function userOf(text: string): snmp.User {
  const parts = text.split(':');
  if (parts.length < 4 || parts.length > 6) {
    throw new UsageError(
      '--v3-user must be NAME:AUTH:PASSWORD:PRIV:PASSWORD[:write]. A password with a colon belongs in the config file.',
    );
  }
  const [name, auth, authPassword, privacy, privacyPassword, access] = parts;
  const user = { name, auth, authPassword, privacy, privacyPassword: privacyPassword || undefined, access };
  return checked('--v3-user', snmp.userSchema, user);
}

/** A flag replaces the same key of the config file, and a repeated flag the whole list. */
export function withFlags(config: Config, flags: ProbeFlags): Config {
  const communities = (flag: string, access: 'read' | 'write', names?: string[]): snmp.Community[] =>
    names?.map((name) => checked(flag, snmp.communitySchema, { name, access })) ??
    config.snmp.communities.filter((community) => community.access === access);
  const input =
    flags.interface || flags.read !== undefined
      ? { interfaces: flags.interface, read: flags.read?.length === 1 ? flags.read[0] : flags.read }
      : config.capture;
  const merged: Config = {
    ...config,
    stateDir: flags.stateDir ?? config.stateDir,
    capture: {
      ...config.capture,
      interfaces: [...new Set(input.interfaces)],
      read: input.read,
      backend: flags.backend ?? config.capture.backend,
      strictFrames: flags.strictFrames ?? config.capture.strictFrames,
      decapsulate: flags.decapsulate ?? config.capture.decapsulate,
      allowPortCopy: flags.allowPortCopy ?? config.capture.allowPortCopy,
    },
    history: {
      enabled: flags.history ?? config.history.enabled,
      size: checked('--history-size', sizeSchema.optional(), flags.historySize) ?? config.history.size,
      age: checked('--history-age', durationSchema.optional(), flags.historyAge) ?? config.history.age,
    },
    record: {
      ...config.record,
      folder: flags.record ?? config.record.folder,
      size: checked('--record-size', sizeSchema.optional(), flags.recordSize) ?? config.record.size,
      age: checked('--record-age', durationSchema.optional(), flags.recordAge) ?? config.record.age,
    },
    ipfix: {
      ...config.ipfix,
      collector: checked('--ipfix', collectorSchema.optional(), flags.ipfix) ?? config.ipfix.collector,
    },
    snmp: {
      listen: flags.snmp === undefined ? config.snmp.listen : [checked('--snmp', snmp.listenSchema, flags.snmp)],
      communities: [
        ...communities('--community', 'read', flags.community),
        ...communities('--write-community', 'write', flags.writeCommunity),
      ],
      users: flags.v3User?.map(userOf) ?? config.snmp.users,
      targets:
        flags.trapTo?.map((address) => checked('--trap-to', snmp.targetSchema, { address })) ?? config.snmp.targets,
    },
    web: { port: flags.web === undefined ? config.web.port : checked('--web', portSchema, flags.web) },
  };
  const { listen, users } = merged.snmp;
  if (listen.length === 0 && merged.snmp.communities.length + users.length > 0)
    merged.snmp.listen = [snmp.DEFAULT_LISTEN];
  if (!merged.history.enabled && (flags.historySize ?? flags.historyAge) !== undefined)
    throw new UsageError('--history-size and --history-age are limits of --history. Add --history.');
  if (merged.record.folder === '') throw new UsageError('--record must not be empty.');
  if (merged.record.folder === undefined && (flags.recordSize ?? flags.recordAge) !== undefined)
    throw new UsageError('--record-size and --record-age are limits of --record. Add --record DIR.');
  if (merged.stateDir === '') throw new UsageError('--state-dir must not be empty.');
  if (merged.capture.interfaces.length > 0 && merged.capture.read !== undefined) {
    throw new UserError(`${flags.config} has both capture.interfaces and capture.read. Remove one of them.`);
  }
  return merged;
}
