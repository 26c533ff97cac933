import { networkInterfaces } from 'node:os';
import { RMON_MIB } from '../../../../mibs/rmon-mib.ts';
import { formatOid } from '../../../rmon/mib/oid.ts';
import type { Sharing } from '../../../probe/sharing.ts';
import { type Endpoint, formatEndpoint, parseEndpoint } from '../../../snmp/endpoint.ts';
import { clearTextWarnings } from '../../../snmp/exposure.ts';
import type { Manager } from '../../../snmp/managers.ts';
import type { DeliveryRecord } from '../../../snmp/notifier.ts';
import { AGENT_PORT, type Community, type Target, type User } from '../../../snmp/settings.ts';
import { securityOf } from '../../../snmp/targets.ts';

const HIDDEN = '••••••••';
const AUTH_NAMES = { sha: 'SHA', sha224: 'SHA-224', sha256: 'SHA-256', sha384: 'SHA-384', sha512: 'SHA-512' };
const PRIVACY_NAMES = { aes: 'AES', aes256: 'AES-256', none: undefined };

export type Kind = 'community' | 'user' | 'target';
export type Identified = Community | User | Target;

export const idOf = (kind: Kind, entry: Identified): string =>
  JSON.stringify(
    'name' in entry
      ? [kind, entry.name]
      : [kind, entry.address, entry.version, entry.type, entry.user, entry.community],
  );

interface Listed {
  readonly id: string;
  /** It comes from the command line or the config file, so the window can't remove it. */
  readonly fixed: boolean;
}

interface CredentialStatus extends Listed {
  readonly kind: 'community' | 'user';
  readonly name: string;
  readonly security: string;
  readonly access: 'read' | 'write';
  /** A command for net-snmp's tools, and the same with its secrets hidden. */
  readonly walk: { readonly text: string; readonly hidden: string };
}

interface TargetStatus extends Listed, Partial<DeliveryRecord> {
  readonly address: string;
  readonly form: string;
}

interface SharingStatus {
  readonly enabled: boolean;
  readonly addressFixed: boolean;
  readonly listen: readonly string[];
  /** Where the agent answers now. */
  readonly answering: readonly string[];
  readonly ownAddresses: readonly { readonly name: string; readonly address: string }[];
  readonly engineId: string | undefined;
  readonly problem: string | undefined;
  readonly warnings: readonly string[];
  readonly credentials: readonly CredentialStatus[];
  readonly targets: readonly TargetStatus[];
  readonly suppressed: number;
  readonly managers: readonly Manager[];
}

function quoted(word: string): string {
  if (/^[\w.:@+/-]+$/.test(word)) return word;
  return `'${word.replaceAll("'", process.platform === 'win32' ? "''" : "'\\''")}'`;
}

function ownAddresses(): SharingStatus['ownAddresses'] {
  return Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses.filter(({ internal, scopeid }) => !internal && !scopeid).map(({ address }) => ({ name, address })),
  );
}

/** The agent as net-snmp's tools name it. For "all addresses" that is one which other machines can reach. */
function agentWord({ host, port }: Endpoint): string {
  const everywhere = host === '0.0.0.0' || host === '::';
  const outside = everywhere
    ? ownAddresses().find(({ address }) => address.includes(':') === host.includes(':'))
    : undefined;
  const reachable = everywhere ? (outside?.address ?? (host === '::' ? '::1' : '127.0.0.1')) : host;
  return (reachable.includes(':') ? 'udp6:' : '') + formatEndpoint({ host: reachable, port });
}

function securityWords(credential: Community | User, secret: (text: string) => string): string {
  if (!('auth' in credential)) return `-v2c -c ${secret(credential.name)}`;
  const { name, auth, authPassword, privacy, privacyPassword = '' } = credential;
  const authentication = `-u ${quoted(name)} -a ${AUTH_NAMES[auth]} -A ${secret(authPassword)}`;
  if (privacy === 'none') return `-v3 -l authNoPriv ${authentication}`;
  return `-v3 -l authPriv ${authentication} -x ${PRIVACY_NAMES[privacy]} -X ${secret(privacyPassword)}`;
}

export function statusOf(sharing: Sharing): SharingStatus {
  const settings = sharing.inEffect();
  const { service, fixed } = sharing;
  const fixedEntries = new Set<Identified>([...fixed.communities, ...fixed.users, ...fixed.targets]);
  const listed = (kind: Kind, entry: Identified): Listed => ({ id: idOf(kind, entry), fixed: fixedEntries.has(entry) });
  const endpoints = service?.endpoints ?? [];
  const agent = quoted(agentWord(endpoints[0] ?? parseEndpoint(settings.listen[0], AGENT_PORT)!));

  const credentialStatus = (credential: Community | User): CredentialStatus => {
    const kind = 'auth' in credential ? 'user' : 'community';
    const walk = (secret: (text: string) => string): string =>
      `snmpwalk ${securityWords(credential, secret)} ${agent} ${formatOid(RMON_MIB.nodes.statistics)}`;
    const security =
      'auth' in credential
        ? `v3, ${AUTH_NAMES[credential.auth]}, ${PRIVACY_NAMES[credential.privacy] ?? 'not encrypted'}`
        : 'v1 and v2c, clear text';
    const { name, access } = credential;
    return {
      ...listed(kind, credential),
      kind,
      name,
      access,
      security,
      walk: { text: walk(quoted), hidden: walk(() => HIDDEN) },
    };
  };

  const targetStatus = (target: Target): TargetStatus => {
    const security = securityOf(target, settings);
    const form = `${security?.version ?? 'v3'} ${target.type}${security?.version === 'v3' ? ` as ${security.user.name}` : ''}`;
    const record = security ? service?.notifier.recordOf(target.address) : { problem: 'Its SNMPv3 user is gone' };
    return { ...listed('target', target), address: target.address, form, ...record };
  };

  return {
    enabled: settings.enabled,
    addressFixed: fixed.listen.length > 0,
    listen: settings.listen,
    answering: endpoints.map(formatEndpoint),
    ownAddresses: ownAddresses(),
    engineId: service?.engine.id.toString('hex'),
    problem: sharing.problem,
    warnings: clearTextWarnings(settings),
    credentials: [...settings.communities, ...settings.users].map(credentialStatus),
    targets: settings.targets.map(targetStatus),
    suppressed: service?.notifier.suppressed ?? 0,
    managers: service?.managers.list() ?? [],
  };
}
