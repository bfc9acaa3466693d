package io.startrail.publish.pinning;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.config.ConfigValue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads the spec's Pin object, and the parts of it that a query repeats. Unknown fields are passed
 * over, and a wrong one throws {@link Refused}.
 */
final class PinObject {
  private PinObject() {}

  /** The result has no site yet. */
  static PinRequest read(ConfigValue json) {
    if (!json.getCaseSensitive("cid").isString()) {
      throw invalid("the body must be a JSON object with the cid to pin");
    }
    Cid root = cid(json.getCaseSensitive("cid").text());
    ConfigValue name = json.getCaseSensitive("name");
    if (!name.isAbsent() && !name.isString()) {
      throw invalid("name must be a string");
    }
    String note = name.isAbsent() ? "" : text(name.text());
    return new PinRequest(
        root,
        note,
        null,
        origins(json.getCaseSensitive("origins")),
        meta(json.getCaseSensitive("meta")));
  }

  static Cid cid(String text) {
    try {
      return Cid.parse(text);
    } catch (MalformedException e) {
      throw invalid("cid is not a CID: " + e.getMessage());
    }
  }

  static Map<String, String> meta(ConfigValue json) {
    if (!(json.isAbsent() || json.isObject())
        || !json.members().stream().allMatch(member -> member.value().isString())) {
      throw invalid("meta must be a JSON object whose values are strings");
    }
    Map<String, String> meta = new HashMap<>();
    json.members().forEach(member -> meta.put(text(member.key()), text(member.value().text())));
    return meta;
  }

  private static List<String> origins(ConfigValue json) {
    if (!(json.isAbsent() || json.isList())
        || !json.items().stream().allMatch(ConfigValue::isString)) {
      throw invalid("origins must be a list of multiaddrs");
    }
    // Kubo sends every address that it has, which on a machine with several interfaces is more
    // than the spec allows. They are only hints, so the likeliest ones are kept.
    return ProviderHints.likeliest(json.items().stream().map(item -> text(item.text())).toList());
  }

  /** JSON can spell half a character, which could not be saved and given back. */
  private static String text(String text) {
    if (text.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE)) {
      throw invalid("a string has half of a surrogate pair");
    }
    return text;
  }

  static Refused invalid(String why) {
    return new Refused(Refused.Reason.INVALID, why);
  }
}
