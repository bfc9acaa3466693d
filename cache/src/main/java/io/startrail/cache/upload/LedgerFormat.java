package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.SiteLabel;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The ledger's bytes: a count of pins, and each pin's fields as {@link DataOutputStream} has them.
 */
final class LedgerFormat {
  private LedgerFormat() {}

  static byte[] encode(Ledger ledger) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeInt(ledger.pins().size());
      for (Pin pin : ledger.pins()) {
        out.writeUTF(pin.id());
        out.writeUTF(ledger.replacedBy().getOrDefault(pin.id(), ""));
        out.writeUTF(pin.owner());
        out.writeLong(pin.created().toEpochMilli());
        write(out, pin.request());
        out.writeUTF(pin.status().name());
        out.writeLong(pin.bytes());
        out.writeUTF(pin.failure());
        out.writeLong(ledger.ownerOf(pin).quota());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** The bytes have passed their checksum. */
  static Ledger decode(byte[] bytes) {
    List<Pin> pins = new ArrayList<>();
    Map<String, String> replacedBy = new HashMap<>();
    Map<String, Long> quotas = new HashMap<>();
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
      for (int left = in.readInt(); left > 0; left--) {
        String id = in.readUTF();
        replacedBy.put(id, in.readUTF());
        Pin pin =
            new Pin(
                id,
                in.readUTF(),
                Instant.ofEpochMilli(in.readLong()),
                readRequest(in),
                Pin.Status.valueOf(in.readUTF()),
                in.readLong(),
                in.readUTF());
        pins.add(pin);
        quotas.put(pin.owner(), in.readLong());
      }
    } catch (IOException e) {
      throw new UncheckedIOException("the ledger is cut short", e);
    }
    replacedBy.values().removeIf(String::isEmpty);
    return new Ledger(List.copyOf(pins), Map.copyOf(replacedBy), Map.copyOf(quotas));
  }

  private static void write(DataOutputStream out, PinRequest request) throws IOException {
    out.writeUTF(request.root().toString());
    out.writeUTF(request.name());
    out.writeUTF(Objects.toString(request.site(), ""));
    out.writeInt(request.origins().size());
    for (String origin : request.origins()) {
      out.writeUTF(origin);
    }
    out.writeInt(request.meta().size());
    for (Map.Entry<String, String> entry : request.meta().entrySet()) {
      out.writeUTF(entry.getKey());
      out.writeUTF(entry.getValue());
    }
  }

  private static PinRequest readRequest(DataInputStream in) throws IOException {
    Cid root = Cid.parse(in.readUTF());
    String name = in.readUTF();
    String site = in.readUTF();
    List<String> origins = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      origins.add(in.readUTF());
    }
    Map<String, String> meta = new HashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      meta.put(in.readUTF(), in.readUTF());
    }
    return new PinRequest(root, name, site.isEmpty() ? null : new SiteLabel(site), origins, meta);
  }
}
