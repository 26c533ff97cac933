<script lang="ts">
  import { Page } from '../../lib/index.ts';
  import Thresholds from './Thresholds.svelte';
</script>

<Page title="Quarter hours" subtitle="Bellcore’s threshold crossing alerts, on the counters of an interface.">
  <Thresholds />
</Page>
