import type { Component } from 'svelte';
import type { Icon } from './types.ts';

/** What `renderer/pages/ID/page.ts` exports. The folder's name is the page's address, `#/ID`. */
export interface PageDefinition {
  readonly title: string;
  readonly icon: Icon;
  readonly load: () => Promise<{ default: Component }>;
  /** The page shows one data source, so the interface and VLAN picker applies to it. */
  readonly scoped?: boolean;
  /** It reads RMON's collections. A VLAN gets those when first asked, and a file is then read again. */
  readonly collected?: boolean;
  /** The page answers for the chosen time range, and so also for the history alone. */
  readonly timed?: boolean;
  /** The page also works while nothing is captured or open. */
  readonly sessionless?: boolean;
}

export const definePage = (page: PageDefinition): PageDefinition => page;
