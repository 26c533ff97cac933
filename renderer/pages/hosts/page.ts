import Server from '@lucide/svelte/icons/server';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Hosts',
  icon: Server,
  load: () => import('./Hosts.svelte'),
  scoped: true,
  collected: true,
});
