<script lang="ts">
  import { Banner, call, current, poll } from '../../lib/index.ts';

  const problem = poll(() => call('alarms.trapProblem', { session: current.session }), { every: Infinity });
</script>

{#if problem.value}<Banner tone="warning">{problem.value}</Banner>{/if}
