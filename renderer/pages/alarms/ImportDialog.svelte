<script lang="ts">
  import { call, current, Dialog, Field, plural, toast } from '../../lib/index.ts';

  const { onclose }: { onclose: () => void } = $props();

  const EXAMPLE = [
    'rmon event 1 log description "Receive errors"',
    'rmon alarm 10 ifEntry.14.1 30 delta rising-threshold 15 1 falling-threshold 0',
  ].join('\n');

  let text = $state('');

  async function submit(): Promise<void> {
    const { alarms, events, skipped } = await call('alarms.importCisco', { session: current.session, text });
    const rest = skipped > 0 ? `, and skipped ${plural(skipped, 'other line')}` : '';
    toast(`Imported ${plural(alarms, 'alarm')} and ${plural(events, 'event')}${rest}`, 'success');
  }
</script>

<Dialog
  title="Import from Cisco"
  subtitle="Paste rmon alarm and rmon event lines, or a whole configuration"
  wide
  {onclose}
  onsubmit={submit}
  submitLabel="Import"
>
  <Field
    label="Configuration"
    hint="Rows keep their numbers. Change the router’s interface numbers to this probe’s: here, {current.sourceInfo
      ?.name} is {current.source}."
  >
    <textarea class="mono" rows="12" required spellcheck="false" placeholder={EXAMPLE} bind:value={text}></textarea>
  </Field>
</Dialog>

<style>
  textarea {
    white-space: pre;
  }
</style>
