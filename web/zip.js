// A zip without compression, which browsers cannot write by themselves.
const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});
const VERSION = 20;
const FIRST_OF_1980 = 0x21;

function crc32(parts) {
  let crc = -1;
  for (const bytes of parts) for (const byte of bytes) crc = CRC_TABLE[(crc ^ byte) & 255] ^ (crc >>> 8);
  return ~crc;
}

const u16 = (value) => [value & 255, (value >>> 8) & 255];
const u32 = (value) => [...u16(value), ...u16(value >>> 16)];
const zeros = (count) => new Array(count).fill(0);

/** `files` maps each name to the pieces of its text. */
export function zip(files) {
  const encoder = new TextEncoder();
  const body = [];
  const directory = [];
  let offset = 0;
  for (const [path, texts] of files) {
    const name = encoder.encode(path);
    const parts = texts.map((text) => encoder.encode(text));
    const size = parts.reduce((sum, part) => sum + part.length, 0);
    const sizes = [...u32(size), ...u32(size), ...u16(name.length), ...u16(0)];
    const facts = [...u16(VERSION), ...zeros(6), ...u16(FIRST_OF_1980), ...u32(crc32(parts)), ...sizes];
    const header = Uint8Array.of(...u32(0x04034b50), ...facts, ...name);
    body.push(header, new Blob(parts));
    directory.push(...u32(0x02014b50), ...u16(VERSION), ...facts, ...zeros(10), ...u32(offset), ...name);
    offset += header.length + size;
  }
  const counts = [...u16(files.size), ...u16(files.size)];
  const end = [...u32(0x06054b50), ...zeros(4), ...counts, ...u32(directory.length), ...u32(offset), ...u16(0)];
  return new Blob([...body, Uint8Array.from([...directory, ...end])], { type: "application/zip" });
}
