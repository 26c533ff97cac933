<script lang="ts">
  import { call, current, Dialog, Field, formatDuration } from '../../lib/index.ts';

  const { onadded, onclose }: { onadded: (index: number) => void; onclose: () => void } = $props();

  let seconds = $state(5);
  let buckets = $state(720);

  async function add(): Promise<void> {
    onadded(await call('traffic.addHistory', { ...current.scope, seconds, buckets }));
  }
</script>

<Dialog
  title="Keep another history"
  subtitle="SNMP managers see it too."
  submitLabel="Keep it"
  onsubmit={add}
  {onclose}
>
  <div class="fields">
    <Field label="Interval in seconds"><input type="number" required min="1" max="3600" bind:value={seconds} /></Field>
    <Field label="Samples to keep" hint="That covers the last {formatDuration(seconds * buckets)}.">
      <input type="number" required min="1" max="2000" bind:value={buckets} />
    </Field>
  </div>
</Dialog>
