// The pages import this too, so it needs nothing of Node.
import { formatDscp } from '../../../base/text/dscp.ts';

export type GroupValue = string | number | boolean | null;

/** A group's key is the text of its first `keyed` values, with a space between them. What is not known is empty. */
export const GROUPINGS = {
  site: { title: 'Site', columns: ['site'], keyed: 1, unknown: 'No name seen' },
  domain: { title: 'Domain', columns: ['domain'], keyed: 1, unknown: 'No name seen' },
  program: { title: 'Program', columns: ['program'], keyed: 1, unknown: 'Unknown' },
  host: { title: 'Host', columns: ['host'], keyed: 1, unknown: 'Unknown' },
  conversation: { title: 'Conversation', columns: ['client', 'server'], keyed: 2, unknown: 'Unknown' },
  application: { title: 'Application', columns: ['application'], keyed: 1, unknown: 'Unknown' },
  country: { title: 'Country', columns: ['country'], keyed: 1, unknown: 'Local or unknown' },
  network: { title: 'Network', columns: ['asn', 'organization'], keyed: 1, unknown: 'Local or unknown' },
  vlan: { title: 'VLAN', columns: ['vlan'], keyed: 1, unknown: 'Untagged' },
  dscp: { title: 'DSCP', columns: ['dscp'], keyed: 1, unknown: 'Unknown' },
} as const;

export type Grouping = keyof typeof GROUPINGS;
export const GROUPING_NAMES = Object.keys(GROUPINGS) as [Grouping, ...Grouping[]];

/** The key of one group for each grouping that a list is narrowed by. */
export type Narrowing = Readonly<Partial<Record<Grouping, string>>>;

export const keyOf = (by: Grouping, values: readonly GroupValue[]): string =>
  values.slice(0, GROUPINGS[by].keyed).join(' ');

let regions: Intl.DisplayNames | undefined;

export const countryName = (code: string): string =>
  (/^[A-Z]{2}$/.test(code) && (regions ??= new Intl.DisplayNames('en', { type: 'region' })).of(code)) || code;

/** A group's name as far as its key alone tells. */
export function labelOf(by: Grouping, key: string): string {
  if (key === '') return GROUPINGS[by].unknown;
  switch (by) {
    case 'conversation':
      return key.replace(' ', ' → ');
    case 'country':
      return countryName(key);
    case 'network':
      return `AS${key}`;
    case 'vlan':
      return `VLAN ${key}`;
    case 'dscp':
      return formatDscp(Number(key));
    default:
      return key;
  }
}
