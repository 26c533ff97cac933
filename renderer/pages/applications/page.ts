import Timer from '@lucide/svelte/icons/timer';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Response times',
  icon: Timer,
  load: () => import('./Applications.svelte'),
  scoped: true,
  timed: true,
});
