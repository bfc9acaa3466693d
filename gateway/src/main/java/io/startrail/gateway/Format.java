package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.http.Request;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The forms of response that a client can ask for, by {@code ?format=} or by Accept. */
enum Format {
  DEFAULT("", "", -1),
  RAW("raw", "application/vnd.ipld.raw", -1),
  CAR("car", "application/vnd.ipld.car", -1),
  DAG_JSON("dag-json", "application/vnd.ipld.dag-json", Cid.DAG_JSON),
  DAG_CBOR("dag-cbor", "application/vnd.ipld.dag-cbor", Cid.DAG_CBOR),
  JSON("json", "application/json", 0x0200),
  CBOR("cbor", "application/cbor", 0x51),
  TAR("tar", "application/x-tar", -1),
  IPNS_RECORD("ipns-record", "application/vnd.ipfs.ipns-record", -1);

  private static final Format[] ALL = values();

  /** A format, with the parameters that the Accept header gave for it. */
  record Choice(Format format, Map<String, String> parameters) {}

  final String parameter;
  final String mediaType;
  private final long codec;

  Format(String parameter, String mediaType, long codec) {
    this.parameter = parameter;
    this.mediaType = mediaType;
    this.codec = codec;
  }

  /** Whether a client can check the response against the name. No browser runs such a one. */
  boolean isVerifiable() {
    return this == RAW || this == CAR || this == IPNS_RECORD;
  }

  /** JSON for dag-json, and CBOR for dag-cbor, of which they are also valid documents. */
  Format plain() {
    return this == DAG_JSON ? JSON : this == DAG_CBOR ? CBOR : this;
  }

  /** The format in which a block of this codec is served as it is. */
  static @Nullable Format ofCodec(long codec) {
    for (Format format : ALL) {
      if (format.codec == codec) {
        return format;
      }
    }
    return null;
  }

  /** The format parameter wins over the Accept header, in which the highest q value wins. */
  static Choice choose(Request request) {
    Format named = named(request.parameter("format"));
    Choice best = new Choice(named, Map.of());
    String accept = request.header("accept").toLowerCase(Locale.ROOT);
    if (!accept.contains("application/vnd.ip") && !accept.startsWith(TAR.mediaType)) {
      return best;
    }
    double bestQuality = 0;
    for (String offer : accept.split(",", -1)) {
      Choice choice = offered(offer);
      boolean fits = choice != null && (named == DEFAULT || choice.format() == named);
      if (choice != null && fits && quality(choice) > bestQuality) {
        best = choice;
        bestQuality = quality(choice);
      }
    }
    return best;
  }

  /** Not for a site's own host, whose pages may use the parameter for ends of their own. */
  static void refuseIfUnknown(String parameter) {
    if (!parameter.isEmpty() && named(parameter) == DEFAULT) {
      throw new Refusal(400, "format=" + Escapes.url(parameter) + " is unknown: try raw or car");
    }
  }

  private static Format named(String parameter) {
    for (Format format : ALL) {
      if (format.parameter.equals(parameter)) {
        return format;
      }
    }
    return DEFAULT;
  }

  private static @Nullable Choice offered(String offer) {
    String[] parts = offer.split(";", -1);
    Map<String, String> parameters = new HashMap<>();
    for (int i = 1; i < parts.length; i++) {
      String[] pair = parts[i].split("=", 2);
      parameters.put(pair[0].strip(), pair.length < 2 ? "" : pair[1].replace("\"", "").strip());
    }
    for (Format format : ALL) {
      if (format != DEFAULT && format.mediaType.equals(parts[0].strip())) {
        return new Choice(format, parameters);
      }
    }
    return null;
  }

  /**
   * The offer's q value. An unsupported CAR variant ranks last, so it is chosen only if nothing
   * else is offered, and is then refused with the reason.
   */
  private static double quality(Choice choice) {
    try {
      double stated = Double.parseDouble(choice.parameters().getOrDefault("q", "1"));
      boolean canBeMade = choice.format() != CAR || CarOptions.areSupported(choice.parameters());
      return canBeMade ? stated : stated / 10_000;
    } catch (NumberFormatException e) {
      return 0;
    }
  }
}
