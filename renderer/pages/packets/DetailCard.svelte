<script lang="ts">
  import ChartLine from '@lucide/svelte/icons/chart-line';
  import MessagesSquare from '@lucide/svelte/icons/messages-square';
  import Microscope from '@lucide/svelte/icons/microscope';
  import { Button, call, Card, Empty, formatCount, Menu, poll } from '../../lib/index.ts';
  import DecodeDialog from './DecodeDialog.svelte';
  import FrameDetail from './FrameDetail.svelte';
  import { packetMenu } from './menus.ts';
  import type { Actions, Origin } from './types.ts';

  interface Props {
    origin: Origin;
    number: number;
    hasTshark: boolean;
    /** How far the analysis has come, which adds to the fields. */
    analyzed: number;
    actions: Actions;
  }

  const { origin, number, hasTshark, analyzed, actions }: Props = $props();

  const stage = $derived(Math.floor(20 * analyzed));
  const detail = poll(
    () => {
      void stage;
      return call('packets.frame', { ...origin, number });
    },
    { every: Infinity },
  );
  let decoding = $state(false);
</script>

<Card fill flush>
  {#if detail.error}
    <Empty title="Packet {formatCount(number)} can’t be shown" text={detail.error} />
  {:else if detail.value}
    {@const { conversation } = detail.value}
    <div class="bar row">
      <h2 class="spacer">Packet {formatCount(detail.value.number)}</h2>
      {#if conversation}
        <Button small variant="ghost" icon={MessagesSquare} onclick={() => actions.follow(conversation, 'text')}>
          Follow conversation
        </Button>
      {/if}
      {#if conversation?.transport === 'tcp'}
        <Button small variant="ghost" icon={ChartLine} onclick={() => actions.follow(conversation, 'chart')}>
          Chart
        </Button>
      {/if}
      {#if hasTshark}
        <Button small variant="ghost" icon={Microscope} onclick={() => (decoding = true)}>Full decode</Button>
      {/if}
      <Menu
        label="More for this packet"
        items={packetMenu(detail.value, { column: '', text: '', line: '' }, actions)}
      />
    </div>
    <FrameDetail detail={detail.value} {actions} />
  {/if}
</Card>
{#if decoding}<DecodeDialog {origin} {number} onclose={() => (decoding = false)} />{/if}

<style>
  .bar {
    padding: 3px 6px 3px 14px;
    min-height: 33px;
    border-bottom: 1px solid var(--border);
  }
</style>
