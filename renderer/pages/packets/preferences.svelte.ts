import { StoredChoice } from '../../lib/index.ts';
import { StoredList } from '../../lib/state/stored.svelte.ts';

export const TIME_FORMATS = {
  day: { label: 'Time of day', title: 'Time' },
  start: { label: 'Since the start', title: 'Since start' },
  previous: { label: 'Since the packet before', title: 'Since previous' },
} as const;

export const timeFormat = new StoredChoice('packets.time', ['day', 'start', 'previous']);
export const shownEnds = new StoredChoice('packets.ends', ['addresses', 'names']);
/** Names of fields, from left to right. */
export const fieldColumns = new StoredList('packets.columns', 12);
/** The newest last. */
export const recentFilters = new StoredList('packets.filters', 15);
