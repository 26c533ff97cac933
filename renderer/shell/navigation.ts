import type { PageDefinition } from '../lib/page.ts';

const found = import.meta.glob<PageDefinition>('../pages/*/page.ts', { eager: true, import: 'default' });

export const PAGES = new Map(Object.entries(found).map(([path, page]) => [path.split('/')[2], page]));

export interface ListedPage extends PageDefinition {
  readonly id: string;
}

/** The sidebar's places. Each is its first page, and shows the others beneath it while it is open. */
export const PLACES: readonly (readonly ListedPage[])[] = [
  ['overview'],
  ['traffic', 'devices'],
  ['problems', 'applications'],
  ['packets', 'captures'],
  ['alarms', 'events'],
  ['probe', 'interfaces', 'history', 'hosts', 'protocols', 'vlans', 'qos', 'thresholds', 'tables'],
].map((ids) =>
  ids.flatMap((id) => {
    const page = PAGES.get(id);
    return page ? [{ id, ...page }] : [];
  }),
);
