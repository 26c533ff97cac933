import Stethoscope from '@lucide/svelte/icons/stethoscope';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Problems',
  icon: Stethoscope,
  load: () => import('./Problems.svelte'),
  timed: true,
});
