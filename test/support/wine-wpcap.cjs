// Loaded into the capture helper under Wine. Wine 8's wpcap.dll opens an adapter and reads frames, but it lacks
// pcap_dispatch and pcap_dump_flush, and takes "-" for a file's name. This supplies those three from pcap_next_ex.
const { writeSync } = process.getBuiltinModule('node:fs');
const koffi = process.getBuiltinModule('node:module').createRequire(__filename)('koffi');

const STDOUT = 1;
const NANOSECOND_PCAP = 0xa1b23c4d;
const VERSION_2_4 = 0x40002;
/** On Windows a `pcap_pkthdr` is laid out as a record's header in a file is. */
const HEADER_LENGTH = 16;

const bytesAt = (pointer, length) => Buffer.from(koffi.decode(pointer, 'uint8_t', length));

function supplied(library) {
  const next = library.func('int pcap_next_ex(void *, _Out_ void **, _Out_ void **)');
  const ask = (name, handle) => library.func(`int pcap_${name}(void *)`)(handle);
  return {
    pcap_dump_open(handle) {
      const header = [NANOSECOND_PCAP, VERSION_2_4, 0, 0, ask('snapshot', handle), ask('datalink', handle)];
      writeSync(STDOUT, Uint32Array.from(header));
      return 1n;
    },
    pcap_dump_flush: () => 0,
    pcap_dispatch: {
      async(handle, _count, _dump, _dumper, done) {
        const [header, data] = [[null], [null]];
        next.async(handle, header, data, (error, status) => {
          if (status === 1) {
            const record = bytesAt(header[0], HEADER_LENGTH);
            writeSync(STDOUT, Buffer.concat([record, bytesAt(data[0], record.readUInt32LE(8))]));
          }
          done(error, status);
        });
      },
    },
  };
}

const { load } = koffi;
koffi.load = (path) => {
  const library = load(path);
  if (!path?.endsWith('wpcap.dll')) return library;
  const missing = supplied(library);
  return {
    symbol: (name) => library.symbol(name),
    func: (declaration) => missing[/(\w+)\(/.exec(declaration)[1]] ?? library.func(declaration),
  };
};
