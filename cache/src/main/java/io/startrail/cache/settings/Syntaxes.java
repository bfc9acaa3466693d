package io.startrail.cache.settings;

import static java.util.Objects.requireNonNull;

import io.startrail.addresses.IpText;
import io.startrail.addresses.Subnet;
import io.startrail.bitswap.MalformedException;
import io.startrail.config.Durations;
import io.startrail.names.Name;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The kinds of value that options take, with Kubo's spelling of sizes and durations. */
public final class Syntaxes {
  private static final String NUMBER = "(\\d{1,19}(?:\\.\\d{1,24})?|\\.\\d{1,24})";
  private static final Pattern PLAIN = Pattern.compile(NUMBER + "(?:e[+-]?\\d{1,2})?");
  private static final Pattern SIZE = Pattern.compile("(\\S+?)\\h*(?:([kmgtp])(i?))?b?");
  private static final Pattern HOST_NAME = Pattern.compile("[a-z0-9._-]+|\\[[0-9a-f:.]+]");
  private static final Pattern HOST_PORT = Pattern.compile("(" + HOST_NAME + "):(\\d{1,5})");
  private static final Pattern RANGE = Pattern.compile("([^/]+)(?:/(\\d{1,3}))?");

  static final Syntax<Boolean> SWITCH =
      new Syntax<>("true or false", text -> Map.of("true", true, "false", false).get(lower(text)));

  static final Syntax<ListenAddress> LISTEN =
      new Syntax<>("host:port, such as \"127.0.0.1:9464\", or \"off\"", Syntaxes::listenAddress);

  static final Syntax<List<String>> HOST_NAMES =
      new Syntax<String>("", text -> HOST_NAME.matcher(lower(text)).matches() ? lower(text) : null)
          .listed("a list of host names, without ports", List::copyOf);

  static final Syntax<List<String>> DOMAINS =
      new Syntax<String>("", Syntaxes::domain)
          .listed(
              "a list of domains, such as \"example.org\", with no *, scheme or port",
              List::copyOf);

  static final Syntax<List<Subnet>> SUBNETS =
      new Syntax<Subnet>("", Syntaxes::subnet)
          .listed("a list of IP addresses or ranges, such as \"10.0.0.0/8\"", List::copyOf);

  private Syntaxes() {}

  static Syntax<Integer> whole(int min, int max) {
    return new Syntax<>(
        "a whole number from " + min + " to " + max,
        text -> {
          BigDecimal value = within(number(text), min, max);
          return value == null || value.stripTrailingZeros().scale() > 0 ? null : value.intValue();
        });
  }

  static Syntax<Double> fraction() {
    return new Syntax<>(
        "a number above 0 and up to 1",
        text -> {
          BigDecimal value = within(number(text), 0, 1);
          return value == null || value.signum() == 0 ? null : value.doubleValue();
        });
  }

  /** The bounds are written as sizes too, such as "4MiB". */
  public static Syntax<Long> size(String min, String max) {
    long least = requireNonNull(bytes(min)).longValue();
    long most = requireNonNull(bytes(max)).longValue();
    return new Syntax<>(
        "a size from " + min + " to " + max + ", in bytes or with a unit such as MB or MiB",
        text -> {
          BigDecimal value = within(bytes(text), least, most);
          return value == null ? null : value.longValue();
        });
  }

  /** The bounds are written as durations too, such as "10ms". */
  public static Syntax<Duration> duration(String min, String max) {
    Duration least = requireNonNull(Durations.parse(min));
    Duration most = requireNonNull(Durations.parse(max));
    return new Syntax<>(
        "a duration from " + min + " to " + max + ", with units, such as 10s or 1m30s",
        text -> {
          Duration value = Durations.parse(text);
          boolean allowed =
              value != null && value.compareTo(least) >= 0 && value.compareTo(most) <= 0;
          return allowed ? value : null;
        });
  }

  static <E extends Enum<E>> Syntax<E> oneOf(Class<E> type) {
    List<E> constants = Arrays.asList(type.getEnumConstants());
    List<String> names = constants.stream().map(constant -> lower(constant.name())).toList();
    return new Syntax<>(
        String.join(", ", names),
        text -> names.contains(lower(text)) ? constants.get(names.indexOf(lower(text))) : null);
  }

  private static @Nullable BigDecimal number(String text) {
    return PLAIN.matcher(lower(text)).matches() ? new BigDecimal(text) : null;
  }

  private static @Nullable BigDecimal bytes(String text) {
    Matcher size = SIZE.matcher(lower(text));
    BigDecimal amount = size.matches() ? number(size.group(1)) : null;
    if (amount == null || size.group(2) == null) {
      return amount == null || amount.stripTrailingZeros().scale() > 0 ? null : amount;
    }
    int base = size.group(3).isEmpty() ? 1000 : 1024;
    return amount.multiply(BigDecimal.valueOf(base).pow("kmgtp".indexOf(size.group(2)) + 1));
  }

  private static @Nullable ListenAddress listenAddress(String text) {
    if (lower(text).equals("off")) {
      return ListenAddress.OFF;
    }
    Matcher address = HOST_PORT.matcher(lower(text));
    if (!address.matches() || Integer.parseInt(address.group(2)) > 0xffff) {
      return null;
    }
    String host = address.group(1).replace("[", "").replace("]", "");
    return new ListenAddress(host, Integer.parseInt(address.group(2)));
  }

  private static @Nullable String domain(String text) {
    try {
      return lower(text).equals("localhost") ? lower(text) : new Name.Domain(text).name();
    } catch (MalformedException notAllowed) {
      return null;
    }
  }

  private static @Nullable Subnet subnet(String text) {
    Matcher range = RANGE.matcher(text);
    if (!range.matches()) {
      return null;
    }
    try {
      InetAddress base = IpText.parse(range.group(1));
      String bits = range.group(2);
      return new Subnet(base, bits == null ? 8 * base.getAddress().length : Integer.parseInt(bits));
    } catch (MalformedException notAllowed) {
      return null;
    }
  }

  private static @Nullable BigDecimal within(@Nullable BigDecimal value, long min, long max) {
    return value != null
            && value.compareTo(BigDecimal.valueOf(min)) >= 0
            && value.compareTo(BigDecimal.valueOf(max)) <= 0
        ? value
        : null;
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
