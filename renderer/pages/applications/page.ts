import Gauge from '@lucide/svelte/icons/gauge';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Applications',
  icon: Gauge,
  load: () => import('./Applications.svelte'),
  scoped: true,
});
