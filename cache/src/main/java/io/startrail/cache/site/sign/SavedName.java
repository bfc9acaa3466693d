package io.startrail.cache.site.sign;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * All that a restart needs of an own site but its key. It is one line of fields between tabs: the
 * name, "kept" or "removed", the record in base64, and the deploy's root, time and standing. An
 * unknown value is empty.
 *
 * @param isRemoved the record stays, so that the sequence carries on if the site comes back
 * @param deploy null if there has been none, or another holder of the key has moved on from it
 */
record SavedName(
    Name.Key name, boolean isRemoved, @Nullable IpnsRecord record, @Nullable Deploy deploy) {
  static final int MAX_BYTES = 2 * IpnsRecord.MAX_BYTES;

  private static final int FIELDS = 6;
  private static final String KEPT = "kept";
  private static final String REMOVED = "removed";

  /** Throws IllegalArgumentException for a damaged file. The record is verified again. */
  static SavedName decode(byte[] file) {
    String[] fields = new String(file, UTF_8).replaceFirst("\n$", "").split("\t", -1);
    if (fields.length != FIELDS
        || !(fields[1].equals(KEPT) || fields[1].equals(REMOVED))
        || !(ContentPath.parse(fields[0]).name() instanceof Name.Key name)) {
      throw new MalformedException("it does not have the fields of a site's record");
    }
    IpnsRecord record =
        fields[2].isEmpty() ? null : IpnsRecord.verify(name, Base64.getDecoder().decode(fields[2]));
    try {
      Deploy deploy =
          fields[3].isEmpty()
              ? null
              : new Deploy(
                  Cid.parse(fields[3]),
                  Instant.parse(fields[4]),
                  Deploy.Standing.valueOf(fields[5]));
      return new SavedName(name, fields[1].equals(REMOVED), record, deploy);
    } catch (DateTimeException e) {
      throw new MalformedException("its time is not valid");
    }
  }

  byte[] encode() {
    String line =
        String.join(
            "\t",
            name.toString(),
            isRemoved ? REMOVED : KEPT,
            record == null ? "" : Base64.getEncoder().encodeToString(record.toBytes()),
            deploy == null
                ? "\t\t"
                : deploy.root() + "\t" + deploy.time() + "\t" + deploy.standing());
    return (line + "\n").getBytes(UTF_8);
  }

  SavedName with(IpnsRecord newRecord, @Nullable Deploy newDeploy) {
    return new SavedName(name, false, newRecord, newDeploy);
  }

  SavedName removed() {
    return new SavedName(name, true, record, null);
  }
}
