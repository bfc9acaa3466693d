package io.startrail.kademlia;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The IPNS records that peers have left here, each verified. Over the limit, the oldest goes. */
final class ValueRecords {
  private static final byte[] IPNS = "/ipns/".getBytes(US_ASCII);
  private static final int OVERHEAD_BYTES = 1024;

  private final long maxBytes;
  private final long lifetime;
  private final Map<ByteBuffer, Entry> oldestFirst = new LinkedHashMap<>();
  private long bytes;

  private record Entry(IpnsRecord record, int bytes, long addedAt) {}

  ValueRecords(long maxBytes, Duration lifetime) {
    this.maxBytes = maxBytes;
    this.lifetime = lifetime.toNanos();
  }

  /** Throws {@link MalformedException} unless it is valid, and no older than the one held. */
  synchronized void put(byte[] key, byte[] value, long now) {
    IpnsRecord record = IpnsRecord.verify(nameOf(key), value);
    IpnsRecord held = current(key, now);
    if (!record.isValidAt(Instant.now())) {
      throw new MalformedException("the record has expired");
    }
    if (held != null && IpnsRecord.OLDEST_FIRST.compare(record, held) < 0) {
      throw new MalformedException("a newer record is held");
    }
    Entry entry = new Entry(record, 2 * value.length + OVERHEAD_BYTES, now);
    remove(ByteBuffer.wrap(key));
    oldestFirst.put(ByteBuffer.wrap(key), entry);
    bytes += entry.bytes();
    while (bytes > maxBytes) {
      remove(oldestFirst.keySet().iterator().next());
    }
  }

  /** Empty if there is none. */
  synchronized byte[] get(byte[] key, long now) {
    IpnsRecord record = current(key, now);
    return record == null ? new byte[0] : record.toBytes();
  }

  private @Nullable IpnsRecord current(byte[] key, long now) {
    Entry entry = oldestFirst.get(ByteBuffer.wrap(key));
    return entry != null
            && now - entry.addedAt() < lifetime
            && entry.record().isValidAt(Instant.now())
        ? entry.record()
        : null;
  }

  private void remove(ByteBuffer key) {
    Entry entry = oldestFirst.remove(key);
    bytes -= entry == null ? 0 : entry.bytes();
  }

  private static Name.Key nameOf(byte[] key) {
    if (Arrays.mismatch(key, IPNS) != IPNS.length) {
      throw new MalformedException("only IPNS records are stored");
    }
    return new Name.Key(PeerId.decode(Arrays.copyOfRange(key, IPNS.length, key.length)));
  }
}
