import RadioTower from '@lucide/svelte/icons/radio-tower';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Probe',
  icon: RadioTower,
  load: () => import('./Probe.svelte'),
  sessionless: true,
});
