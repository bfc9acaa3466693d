package io.startrail.testbed.plan;

import java.util.Locale;
import java.util.regex.Pattern;

/** How an enum constant is spelt on the command line and in JSON. */
public final class EnumNames {
  private static final Pattern DASH = Pattern.compile("-(.)");

  private EnumNames() {}

  public static String dashed(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static String camel(Enum<?> constant) {
    return DASH.matcher(dashed(constant)).replaceAll(m -> m.group(1).toUpperCase(Locale.ROOT));
  }
}
