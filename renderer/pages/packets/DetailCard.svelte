<script lang="ts">
  import MessagesSquare from '@lucide/svelte/icons/messages-square';
  import Microscope from '@lucide/svelte/icons/microscope';
  import { Button, call, Card, Empty, formatCount, poll } from '../../lib/index.ts';
  import DecodeDialog from './DecodeDialog.svelte';
  import FrameDetail from './FrameDetail.svelte';
  import type { Detail, Origin } from './types.ts';

  interface Props {
    origin: Origin;
    number: number;
    hasTshark: boolean;
    onfollow: (conversation: NonNullable<Detail['conversation']>) => void;
  }

  const { origin, number, hasTshark, onfollow }: Props = $props();

  const detail = poll(() => call('packets.frame', { ...origin, number }), { every: Infinity });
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
        <Button small variant="ghost" icon={MessagesSquare} onclick={() => onfollow(conversation)}>
          Follow conversation
        </Button>
      {/if}
      {#if hasTshark}
        <Button small variant="ghost" icon={Microscope} onclick={() => (decoding = true)}>Full decode</Button>
      {/if}
    </div>
    <FrameDetail detail={detail.value} />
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
