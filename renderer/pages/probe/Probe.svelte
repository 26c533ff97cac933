<script lang="ts">
  import { Async, Banner, call, confirm, Page, poll } from '../../lib/index.ts';
  import Agent from './Agent.svelte';
  import Credentials from './Credentials.svelte';
  import Managers from './Managers.svelte';
  import Targets from './Targets.svelte';
  import type { Change } from './types.ts';

  const polled = poll(() => call('sharing.status', {}));

  const change: Change = async (input) => {
    const { warnings } = await call('sharing.change', input);
    if (warnings.length > 0) {
      const text = `${warnings.join(' ')} An SNMPv3 user avoids this.`;
      if (!(await confirm({ title: 'Send a community in clear text?', text, action: 'Allow', danger: true })))
        return false;
      await call('sharing.change', { ...input, acceptClearText: true });
    }
    polled.refresh();
    return true;
  };
</script>

<Page title="Probe" subtitle="Let any SNMP manager see what this window sees.">
  <Async of={polled}>
    {#snippet children(status)}
      {#if status.problem}<Banner tone="danger">{status.problem}</Banner>{/if}
      {#each new Set(status.warnings) as warning (warning)}<Banner tone="warning">{warning}</Banner>{/each}
      <div class="grid">
        <Agent {status} {change} />
        <Credentials {status} {change} />
        <Targets {status} {change} />
        <Managers {status} />
      </div>
    {/snippet}
  </Async>
</Page>
