import AlarmClock from '@lucide/svelte/icons/alarm-clock';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Quarter hours',
  icon: AlarmClock,
  load: () => import('./QuarterHours.svelte'),
  scoped: true,
});
