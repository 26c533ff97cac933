<script lang="ts">
  import { Empty } from '../../lib/index.ts';
  import type { AddressScope } from './address-scope.ts';

  const { scope, what }: { scope: AddressScope; what: string } = $props();
</script>

<Empty
  title="No {what} yet"
  text={scope.layer === 'mac'
    ? 'They appear with the first frame. Tunnels, loopback and cooked captures have no MAC addresses.'
    : `They appear with the first ${scope.protocol ?? 'IP'} packet, unless their collection is switched off on the Protocols page.`}
/>
