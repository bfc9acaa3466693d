package io.startrail.cache.settings;

import io.startrail.addresses.DnsResolvers;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.config.InvalidConfigException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads {@code Resolvers}: a JSON object, as Kubo's {@code DNS.Resolvers} is. */
final class ResolverMap {
  static final Syntax<DnsResolvers> SYNTAX =
      new Syntax<>(
          "an object that gives each domain an https URL", Syntax.Shape.JSON, ResolverMap::parse);

  private ResolverMap() {}

  private static @Nullable DnsResolvers parse(String text) {
    ConfigValue given;
    try {
      given = ConfigFile.parsePart(text.isEmpty() ? "{}" : text);
    } catch (InvalidConfigException e) {
      return null;
    }
    if (!given.isObject() || !given.members().stream().allMatch(each -> each.value().isString())) {
      return null;
    }
    Map<String, String> urls = new HashMap<>();
    given.members().forEach(each -> urls.put(each.key(), each.value().text()));
    return DnsResolvers.of(urls);
  }
}
