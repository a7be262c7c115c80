"""The ways in which granules get damaged. Each returns the path that it was given."""

import zlib


def truncate(path, share=0.93):
    data = path.read_bytes()
    path.write_bytes(data[: int(len(data) * share)])
    return path


def flip_a_compressed_bit(path):
    """In the middle of the first of the largest deflate streams. The size and the index stay as they were."""
    data = bytearray(path.read_bytes())
    streams = []
    for start in (place for place in range(len(data)) if data[place : place + 2] == b"\x78\x01"):
        inflater = zlib.decompressobj()
        try:
            size = len(inflater.decompress(data[start:]))
        except zlib.error:
            continue
        streams.append((inflater.eof * size, (start + len(data) - len(inflater.unused_data)) // 2))
    data[max(streams, key=lambda stream: stream[0])[1]] ^= 16
    path.write_bytes(data)
    return path
