import ArrowDownUp from '@lucide/svelte/icons/arrow-down-up';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Traffic',
  icon: ArrowDownUp,
  load: () => import('./Traffic.svelte'),
  scoped: true,
  timed: true,
});
