package io.startrail.cache.site;

import io.startrail.bitswap.MalformedException;
import io.startrail.cache.site.follow.NameFollower;
import io.startrail.cache.site.follow.Target;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a site needs to go on after a restart without its publisher. It is one line of fields
 * between tabs: the name, the served version, the one being filled, when the name last resolved,
 * and then each IPNS name with its record in base64. An unknown value is empty.
 */
record SavedSite(
    ContentPath name,
    @Nullable Target current,
    @Nullable Target next,
    @Nullable Instant resolved,
    Map<Name.Key, IpnsRecord> records) {
  private static final int FIXED_FIELDS = 4;

  static SavedSite blank(ContentPath name) {
    return new SavedSite(name, null, null, null, Map.of());
  }

  /** A new target is saved as the next version at once, even before its blocks are fetched. */
  static SavedSite of(ContentPath name, @Nullable Target current, NameFollower.Resolution latest) {
    Target next = Objects.equals(latest.target(), current) ? null : latest.target();
    return new SavedSite(name, current, next, latest.time(), latest.records());
  }

  /** Throws IllegalArgumentException for a damaged line. Records are verified again. */
  static SavedSite parse(String line) {
    String[] fields = line.split("\t", -1);
    if (fields.length < FIXED_FIELDS || fields.length % 2 != 0) {
      throw new MalformedException("it has " + fields.length + " fields");
    }
    Map<Name.Key, IpnsRecord> records = new HashMap<>();
    for (int i = FIXED_FIELDS; i < fields.length; i += 2) {
      if (ContentPath.parse(fields[i]).name() instanceof Name.Key key) {
        records.put(key, IpnsRecord.verify(key, Base64.getDecoder().decode(fields[i + 1])));
      }
    }
    try {
      Instant resolved = fields[3].isEmpty() ? null : Instant.parse(fields[3]);
      return new SavedSite(
          ContentPath.parse(fields[0]), target(fields[1]), target(fields[2]), resolved, records);
    } catch (DateTimeException e) {
      throw new MalformedException("its time is not valid");
    }
  }

  NameFollower.Resolution resolution() {
    return new NameFollower.Resolution(next == null ? current : next, resolved, records);
  }

  SavedSite withoutTime() {
    return new SavedSite(name, current, next, null, records);
  }

  String toLine() {
    List<String> fields = new ArrayList<>();
    fields.add(name.toString());
    fields.add(Objects.toString(current, ""));
    fields.add(Objects.toString(next, ""));
    fields.add(Objects.toString(resolved, ""));
    records.entrySet().stream()
        .map(
            kept ->
                kept.getKey()
                    + "\t"
                    + Base64.getEncoder().encodeToString(kept.getValue().toBytes()))
        .sorted()
        .forEach(fields::add);
    return String.join("\t", fields);
  }

  private static @Nullable Target target(String field) {
    return field.isEmpty() ? null : Target.of(ContentPath.parse(field));
  }
}
