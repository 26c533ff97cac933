import Network from '@lucide/svelte/icons/network';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Protocols',
  icon: Network,
  load: () => import('./Protocols.svelte'),
  scoped: true,
  collected: true,
});
