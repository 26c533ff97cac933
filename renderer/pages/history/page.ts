import ChartArea from '@lucide/svelte/icons/chart-area';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Statistics',
  icon: ChartArea,
  load: () => import('./History.svelte'),
  scoped: true,
  collected: true,
});
